// How to run each coding agent unattended, and how to read what it prints. A new one is a file and a line here.

import { claude } from "./claude.ts";
import { codex } from "./codex.ts";
import { gemini } from "./gemini.ts";
import { opencode } from "./opencode.ts";
import type { Preset } from "./preset.ts";

export const presets: Preset[] = [claude, codex, gemini, opencode];
