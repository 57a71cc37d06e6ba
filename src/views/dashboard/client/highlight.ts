import bash from "highlight.js/lib/languages/bash";
import cpp from "highlight.js/lib/languages/cpp";
import csharp from "highlight.js/lib/languages/csharp";
import go from "highlight.js/lib/languages/go";
import ini from "highlight.js/lib/languages/ini";
import java from "highlight.js/lib/languages/java";
import javascript from "highlight.js/lib/languages/javascript";
import json from "highlight.js/lib/languages/json";
import python from "highlight.js/lib/languages/python";
import ruby from "highlight.js/lib/languages/ruby";
import rust from "highlight.js/lib/languages/rust";
import typescript from "highlight.js/lib/languages/typescript";
import yaml from "highlight.js/lib/languages/yaml";
import { createLowlight } from "lowlight";
import { type ComponentChild, h } from "preact";

const lowlight = createLowlight({
  bash,
  cpp,
  csharp,
  go,
  ini,
  java,
  javascript,
  json,
  python,
  ruby,
  rust,
  typescript,
  yaml,
});
lowlight.registerAlias({ cpp: ["c"] });

/** Some grammars take very long over a minified line. */
const LONGEST_LINE = 500;

type Part = ReturnType<typeof lowlight.highlight>["children"][number];

function drawn(part: Part): ComponentChild {
  if (part.type !== "element") return "value" in part ? part.value : "";
  return h("span", { class: [part.properties.className].flat().join(" ") }, part.children.map(drawn));
}

/** A line of the file at `path`, coloured by its language. The library gives a tree, so no text is ever read as HTML. */
export function highlighted(line: string, path: string): ComponentChild {
  const language = path.slice(path.lastIndexOf(".") + 1);
  if (line.length > LONGEST_LINE || !lowlight.registered(language)) return line;
  return lowlight.highlight(language, line).children.map(drawn);
}
