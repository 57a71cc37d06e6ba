import { join } from "node:path";
import { DATA_FOLDER } from "../../git/status.ts";
import { wasSetAside } from "./set-aside.ts";

export const auditsFolder = (checkout: string): string => join(checkout, DATA_FOLDER, "audits");

export const isAdoptable = (name: string): boolean => !name.startsWith(".") && !wasSetAside(name);
