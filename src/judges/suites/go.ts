import { posix } from "node:path";
import { quote } from "../../base/text/words.ts";
import { bodyAt, foldersOf, type Lister } from "./lister.ts";

const EVERY_PACKAGE = /(?<=\s)\.\/\.\.\.(?=\s|$)/;
const PACKAGES = /(?<=\s)\.(\/\S*)?(?=\s|$)/g;
const FUNCTION = /^func (Benchmark(?!\p{Ll})[\p{L}\p{N}_]*)\(\w+ \*testing\.B\)/gmu;
const FILTER = /-bench[= ]+(['"]?)(\S+)\1/;

/** Go's tools skip these. */
const SKIPPED = /(^|\/)(vendor|testdata|[._][^/]*)\//;
/** A file that needs a tag of the project's own. */
const TAGGED = /^\/\/go:build (?!linux|unix|darwin|amd64|arm64|cgo)\w+$/m;

export const go: Lister = {
  harness: "go test -bench",
  runs: /\bgo test\b.*-bench[= ]/,
  async list({ command, folder, files }) {
    const [, , filter = "."] = FILTER.exec(command) ?? [];
    // Narrowing replaces the filter, and would lose the cases that it names.
    if (!/^[\w.^$|()*]+$/.test(filter) || /\s[\w-]+\.\w+\/\S+/.test(command)) return undefined;
    const packages = command.replace(FILTER, "").match(PACKAGES) ?? ["."];
    const modules = foldersOf((await files("^module ", "*/go.mod")).map(([file]) => file));
    const isRun = (file: string): boolean =>
      packages.some((one) => {
        const [own, named] = [`${posix.dirname(file)}/`, `${posix.join(folder, one.replace(/\.\.\.$/, ""), ".")}/`];
        const isBelow = own.startsWith(named) || named === "./";
        const isInOther = modules.some((module) => own.startsWith(`${module}/`) && !named.startsWith(`${module}/`));
        return one.endsWith("...") ? isBelow && !isInOther && !SKIPPED.test(file) : own === named;
      });
    const wanted = new RegExp(filter);
    return (await files("^func Benchmark", "*_test.go"))
      .filter(([file, text]) => isRun(file) && (command.includes("-tags") || !TAGGED.test(text)))
      .flatMap(([file, whole]) => {
        const text = whole.replace(/^\/\*.*?\*\//gms, "");
        return [...text.matchAll(FUNCTION)].flatMap(({ 1: name = "", index }) =>
          wanted.test(name) ? { name, file, body: bodyAt(text, index) } : [],
        );
      });
  },
  within: (command, files) =>
    command.replace(EVERY_PACKAGE, () =>
      foldersOf(files)
        .map((one) => quote(one === "." ? one : `./${one}`))
        .join(" "),
    ),
};
