import { basename, dirname, join, parse } from "node:path";
import { quote } from "../../../base/text/words.ts";
import { BUILDS, type Command, direct, MAKE_BUILDS, type Offers } from "../command.ts";
import type { Source } from "../source.ts";

const SOURCES = ["*.cc", "*.cpp", "*.cxx", "*.c"];

/** Benchmarks need a release build, which would turn off the tests' `assert`. */
const [TESTS, BENCH] = [`${BUILDS}/tests`, `${BUILDS}/bench`];
const JOBS = `--parallel "\${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}"`;

/** As in `FMT_TEST` and `BUILD_BENCHMARKS`, but not `BUILD_FUZZ_TESTS` or `TEST_COVERAGE`. */
const switchFor = (words: string): RegExp =>
  new RegExp(`^([a-z\\d]+_)?([a-z\\d]+_(?=BUILD|ENABLE|WITH))?((BUILD|ENABLE|WITH)_?)?(${words})$`, "i");
const FOR_TESTS = switchFor("(UNIT_?)?TEST(S|ING)?");
const FOR_BENCHMARKS = switchFor("(MICRO_?)?BENCH(MARK(S|ING)?)?");
const NOT_PLAIN = /^(NO|DISABLE|SKIP|INSTALL|FUZZ|USE|SYSTEM|CUDA|GPU|SLOW|LONG)_/i;

export const googleSources = (source: Source): Promise<string[]> =>
  source.holding(
    '^BENCHMARK(_MAIN|_TEMPLATE|_CAPTURE|_F|_REGISTER_F)?\\([^"]|benchmark::RegisterBenchmark',
    ...SOURCES,
  );

interface List {
  folder: string;
  text: string;
}

const projectIn = (text: string): string => /^\s*project\s*\(\s*"?([\w-]+)/im.exec(text)?.[1] ?? "";

async function listsOf(source: Source): Promise<List[]> {
  const paths = source.named("CMakeLists.txt").sort((a, b) => a.split("/").length - b.split("/").length);
  const project = projectIn(await source.text("CMakeLists.txt"));
  const plain = (text: string): string => text.replace(/#.*/g, "").replace(/\$\{(CMAKE_)?PROJECT_NAME\}/g, project);
  return Promise.all(paths.map(async (path) => ({ folder: dirname(path), text: plain(await source.text(path)) })));
}

function switchesOn(lists: List[], kind: RegExp): string {
  const options = lists.flatMap(({ text }) => [...text.matchAll(/option\s*\(\s*(\w+)/gi)].map(([, name = ""]) => name));
  const project = projectIn(lists[0]?.text ?? "").toUpperCase();
  // As in `ENABLE_ROARING_TESTS`.
  const plain = (name: string): string =>
    name.replace(/^(BUILD|ENABLE|WITH)_([^_]+)_/, (whole, verb, word) => (project.includes(word) ? `${verb}_` : whole));
  const wanted = [...new Set(options)].filter((name) => kind.test(plain(name)) && !NOT_PLAIN.test(name));
  return wanted.map((name) => ` -D${name}=ON`).join("");
}

const configure = (folder: string, flags: string): string => `${MAKE_BUILDS} && cmake -S . -B ${folder}${flags}`;

function ctest(lists: List[]): Command | undefined {
  // CTest sees only the tests below the folder that enables them.
  const home = lists.find(({ text }) => /\benable_testing\s*\(|\binclude\s*\(\s*CTest\s*\)/i.test(text))?.folder;
  if (home === undefined) return undefined;
  const folder = join(TESTS, home);
  const bare = `cd ${quote(folder)} && ctest --output-on-failure --no-tests=error`;
  return {
    ...direct(`${bare} --output-junit bc-tests.xml`, "CMakeLists.txt"),
    build: `${configure(TESTS, switchesOn(lists, FOR_TESTS))} && cmake --build ${TESTS} ${JOBS}`,
    report: { format: "junit", file: join(folder, "bc-tests.xml") },
    bare,
  };
}

/** The programs that are declared outright, each with the text that lists its files. */
const programsIn = (lists: List[]): { name: string; folder: string; files: string }[] =>
  lists.flatMap(({ folder, text }) =>
    [...text.matchAll(/\badd_executable\s*\(\s*"?([\w.-]+)"?(\s[^)]*|)\)/gi)].map(([, name = "", files = ""]) => ({
      name,
      folder,
      files,
    })),
  );

/** A program that a function or a loop declares is usually named after its file. */
function programOf(file: string, lists: List[]): string {
  const near = programsIn(lists).filter(({ folder }) => folder === "." || file.startsWith(`${folder}/`));
  const lister = near.findLast(({ files }) => files.split(/[\s/"]/).includes(basename(file)));
  return (
    (lister ?? near.findLast(({ name, files }) => /bench|perf/i.test(name) && files.includes("$")))?.name ??
    parse(file).name
  );
}

/** Builds one program for release, and links it to a known path, since a project may put it anywhere. */
function builtProgram(name: string, lists: List[], release: string): { build: string; path: string } {
  // Its name may be a guess, and some projects build benchmarks only with their tests.
  const whole = `cmake -S . -B ${BENCH}${switchesOn(lists, FOR_TESTS)} && cmake --build ${BENCH} ${JOBS}`;
  const target = `(cmake --build ${BENCH} ${JOBS} --target ${quote(name)} || (${whole}))`;
  const finds = [name, `*${name}`].map((one) => `find "$PWD/${BENCH}" -type f -perm -u+x -name ${quote(one)};`);
  const path = quote(`${BUILDS}/run-${name}`);
  return { build: `${release} && ${target} && ln -sf "$({ ${finds.join(" ")} } | head -n 1)" ${path}`, path };
}

async function benchmarksOf(source: Source, lists: List[], release: string): Promise<Record<string, Command>> {
  const catch2 = await source.holding('BENCHMARK(_ADVANCED)? *\\("', ...SOURCES);
  const isOwn = (file: string): boolean => !/(^|\/)(deps|extern|external|examples?|docs?)\//.test(file);
  const flags = new Map<string, readonly [args: string, short: string]>([
    ...(await googleSources(source))
      .filter(isOwn)
      .map((file) => [programOf(file, lists), ["", "--benchmark_min_time=0.1"]] as const),
    ...catch2
      .filter(isOwn)
      .map(
        (file) =>
          [programOf(file, lists), [" '*,[!benchmark]'", "--benchmark-samples 10 --benchmark-warmup-time 20"]] as const,
      ),
  ]);
  const commands = [...flags].map(([name, [args, short]]): [string, Command] => {
    const { build, path } = builtProgram(name, lists, release);
    const command = { ...direct(`${path}${args} ${short}`, "CMakeLists.txt"), build, bare: path + args };
    return [flags.size > 1 ? `bench:${name}` : "bench", command];
  });
  return Object.fromEntries(commands);
}

export async function cmake(source: Source): Promise<Offers> {
  if (!source.firstOf("CMakeLists.txt")) return {};
  const lists = await listsOf(source);
  const release = (folder: string): string =>
    configure(folder, ` -DCMAKE_BUILD_TYPE=Release${switchesOn(lists, FOR_BENCHMARKS)}`);
  const benchmarks = await benchmarksOf(source, lists, release(BENCH));
  const unread = programsIn(lists).filter(({ name, folder }) => /bench|perf/i.test(`${folder} ${name}`));
  return {
    tests: ctest(lists),
    benchmarks,
    build: `${release("build")} && cmake --build build ${JOBS}`,
    programs: unread.map(({ name }) => builtProgram(name, lists, release(BENCH))),
  };
}
