import { describe, expect, test } from "vitest";
import { contentsOf, scoredBy, scores } from "../../support/judged.ts";
import { lacks } from "../../support/sandbox.ts";

const SOURCES = {
  ".gitignore": "__pycache__\n.venv\n",
  "src/calc/__init__.py": "ANSWER = 50\n",
  "judge.py": "import calc, dep\nprint(calc.ANSWER + dep.BONUS)\n",
};
const BETTER = { "src/calc/__init__.py": "ANSWER = 80\n" };
const PROJECT = { ...SOURCES, "pyproject.toml": '[project]\nname = "calc"\nversion = "1"\n' };

/** A virtual environment with the package `dep`, and its site-packages. */
function venvAt(folder) {
  folder.write({}).ok("python3", "-m", "venv", "--without-pip", ".");
  return folder
    .at(folder.ok("bin/python", "-c", "import site; print(site.getsitepackages()[0])"))
    .write({ "dep.py": "BONUS = 10" });
}

const activated = (repo, venv) => repo.with({ VIRTUAL_ENV: venv.path, PATH: `${venv.path}/bin:${repo.env.PATH}` });

function wheel(folder, version, bonus) {
  const info = `dep-${version}.dist-info`;
  const name = `dep-${version}-py3-none-any.whl`;
  const files = {
    "dep.py": `BONUS = ${bonus}\n`,
    [`${info}/METADATA`]: `Metadata-Version: 2.1\nName: dep\nVersion: ${version}\n`,
    [`${info}/WHEEL`]: "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
  };
  const record = [...Object.keys(files), `${info}/RECORD`].map((path) => `${path},,\n`).join("");
  folder
    .write({ ...files, [`${info}/RECORD`]: record })
    .sh(`python3 -m zipfile -c ${name} dep.py ${info}; rm -r dep.py ${info}`);
  return name;
}

/** What each kind of install of the project leaves in an environment. */
const INSTALLS = {
  "a path file": (root) => ({ "__editable__.calc-1.pth": `${root}/src\n` }),
  "an import hook": (root) => ({
    "__editable__.calc-1.pth": "import calc_finder\n",
    "calc_finder.py": `import sys\nsys.path.append('${root}/src')\n`,
  }),
  "a copy": (root) => ({
    "calc/__init__.py": "ANSWER = 50\n",
    "calc-1.dist-info/RECORD": "calc/__init__.py,,\n",
    "calc-1.dist-info/direct_url.json": JSON.stringify({ url: `file://${root}`, dir_info: {} }),
  }),
};

describe.skipIf(lacks("python3"))("the candidate's code runs, with the user's packages", () => {
  test.each(Object.keys(INSTALLS))("in an active environment outside the project, with %s", (kind) => {
    const repo = scoredBy("judge", PROJECT);
    const venv = repo.at("../env");
    venvAt(venv).write(INSTALLS[kind](repo.path));
    venv.write({ "bin/judge": `#!${venv.path}/bin/python\n${SOURCES["judge.py"]}` });
    const before = contentsOf(venv, ".");
    const user = activated(repo, venv);
    user.fork("a", BETTER);
    expect(scores(user, "--all")).toEqual([60, 90]);
    expect(user.bc("exec", "a", "--", "python", "judge.py").stdout).toBe("90\n");
    expect(contentsOf(venv, ".")).toBe(before);
  });

  test("in the project's own .venv, which a judge names and nobody activated", () => {
    const repo = scoredBy(".venv/bin/python judge.py", PROJECT);
    venvAt(repo.at(".venv")).write(INSTALLS["a path file"](repo.path));
    const fork = repo.fork("a", BETTER);
    expect([fork.ok(".venv/bin/python", "judge.py"), fork.git("status", "--porcelain")]).toEqual(["90", ""]);
    expect(scores(repo, "a")).toEqual([90]);
  });

  test("or the audit is refused, where a judge names such an environment by its absolute path", () => {
    const repo = scoredBy('"$HOME/env/bin/python" judge.py', PROJECT);
    const site = venvAt(repo.at("../home/env")).write(INSTALLS["a path file"](repo.path));
    expect(repo.fails(1, "audit").code).toBe("foreign-code");
    site.write({ "__editable__.calc-1.pth": null });
    expect(scores(repo.with({ PYTHONPATH: "src" }))).toEqual([60]);
  });

  test.skipIf(lacks("pip3"))(
    "and with the requirements that it changed, which the user's environment never gets",
    () => {
      const repo = scoredBy("PYTHONPATH=src python judge.py", { ...SOURCES, "requirements.txt": "dep==1\n" });
      const [wheels, venv] = [repo.at("../wheels"), repo.at("../env")];
      wheel(wheels, 1, 10);
      wheel(wheels, 2, 30);
      repo.ok("python3", "-m", "venv", "--without-pip", "--system-site-packages", venv.path);
      const user = activated(repo, venv).with({ PIP_NO_INDEX: "1", PIP_FIND_LINKS: wheels.path });
      user.sh("python -m pip install -r requirements.txt");
      const before = contentsOf(venv, ".");
      user.fork("a", { "requirements.txt": "dep==2\n" }, "--no-setup");
      expect(scores(user, "--all")).toEqual([60, 80]);
      expect(contentsOf(venv, ".")).toBe(before);
    },
  );
});

const POETRY = `[tool.poetry]\nname = "calc"\nversion = "1"\ndescription = ""\nauthors = []\n[tool.poetry.dependencies]\npython = "^3.8"\n`;
const PDM = `[project]\nrequires-python = ">=3.8"\n`;
const inPdm = (file) => `["dep @ file:///\${PROJECT_ROOT}/${file}"]\n`;

describe.each([
  ["poetry", "a dependency", (file) => `${POETRY}dep = { path = "${file}" }\n`],
  [
    "poetry",
    "an optional group",
    (file) => `${POETRY}[tool.poetry.group.test]\noptional = true\ndependencies = { dep = { path = "${file}" } }\n`,
  ],
  [
    "poetry",
    "an extra",
    (file) => `${POETRY}dep = { path = "${file}", optional = true }\n[tool.poetry.extras]\ntest = ["dep"]\n`,
  ],
  ["pdm", "a dependency", (file) => `${PDM}dependencies = ${inPdm(file)}`],
  ["pdm", "an extra", (file) => `${PDM}[project.optional-dependencies]\ntest = ${inPdm(file)}`],
])("real %s, with %s,", (manager, _, pyproject) => {
  test.skipIf(lacks(manager))("installs for the candidate, and not into the active environment", () => {
    const repo = scoredBy(`PYTHONPATH=src ${manager} run python judge.py`, SOURCES).with({ PDM_CHECK_UPDATE: "false" });
    const venv = repo.at("../env");
    venvAt(venv);
    const user = activated(repo, venv);
    user.write({ "pyproject.toml": pyproject(wheel(repo, 1, 15)) });
    // An old pdm locks every group, and has no such flag.
    user.sh(manager === "pdm" ? "pdm lock --group :all || pdm lock" : "poetry lock");
    user.sh("git add pyproject.toml *.lock *.whl; git commit -qm Lock");
    const before = contentsOf(venv, ".");
    user.fork("a", BETTER, "--no-setup");
    expect(scores(user, "a")).toEqual([95]);
    expect(contentsOf(venv, ".")).toBe(before);
  });
});

describe.skipIf(lacks("uv"))("real uv", () => {
  const BUILD = '[build-system]\nrequires = ["uv_build"]\nbuild-backend = "uv_build"\n';

  /** `calc` is installed as editable, and `part` as a copy that uv builds. */
  function project(run, files = {}) {
    const repo = scoredBy(run, {
      ...SOURCES,
      "judge.py": "import calc, dep, part\nprint(calc.ANSWER + dep.BONUS + part.N)\n",
      "part/pyproject.toml": `[project]\nname = "part"\nversion = "1"\n${BUILD}`,
      "part/src/part/__init__.py": "N = 0\n",
      ...files,
    }).with({ UV_OFFLINE: "1" });
    const wheels = repo.at("../wheels");
    const sources = `[tool.uv.sources]\npart.path = "part"\ndep.path = "${wheels.path}/${wheel(wheels, 1, 10)}"\n`;
    repo.write({ "pyproject.toml": `${PROJECT["pyproject.toml"]}dependencies = ["dep", "part"]\n${sources}${BUILD}` });
    repo.ok("uv", "lock");
    return repo.commit();
  }

  test.each(["a variable", "BC_ENV_FILE"])("leaves alone the environment that %s chose for the project", (way) => {
    const repo = project("uv run python judge.py");
    const venv = repo.at("../env");
    const own = repo.with({ UV_PROJECT_ENVIRONMENT: venv.path });
    own.write({ "../dotenv": `UV_PROJECT_ENVIRONMENT=${venv.path}\n` }).ok("uv", "sync");
    const user = way === "a variable" ? own : repo.with({ BC_ENV_FILE: "../dotenv" });
    const before = contentsOf(venv, ".");
    user.fork("a", BETTER);
    expect([scores(user, "--all"), scores(user, "a", "--in-place", "--fresh")]).toEqual([[60, 90], [90]]);
    expect(user.bc("exec", "a", "--", "uv", "run", "python", "judge.py").stdout).toBe("90\n");
    expect(contentsOf(venv, ".")).toBe(before);
  });

  test("shares no file between a scratch checkout and the user's environment", () => {
    const repo = project("echo BONUS = 0 >$(ls .venv/lib/*/site-packages/dep.py); python judge.py");
    repo.ok("uv", "sync");
    expect([scores(repo), repo.ok(".venv/bin/python", "judge.py")]).toEqual([[50], "60"]);
  });

  test.skipIf(lacks("go"))("builds a local package again in a project whose checkouts could be kept", () => {
    const repo = project("python judge.py", { "go.mod": "module app\n" });
    expect([scores(repo), scores(repo.write({ "part/src/part/__init__.py": "N = 5\n" }))]).toEqual([[60], [65]]);
  });

  test("installs changed requirements into the layer, whichever Python it is told to use", () => {
    const repo = scoredBy("PYTHONPATH=src python judge.py", { ...SOURCES, "requirements.txt": "dep==1\n" });
    const [wheels, venv] = [repo.at("../wheels"), repo.at("../env")];
    wheel(wheels, 2, 30);
    venvAt(venv);
    const user = activated(repo, venv).with({ UV_PYTHON: venv.path, UV_OFFLINE: "1", UV_FIND_LINKS: wheels.path });
    const before = contentsOf(venv, ".");
    user.fork("a", { "requirements.txt": "dep==2\n" });
    expect(scores(user, "--all")).toEqual([60, 80]);
    expect(contentsOf(venv, ".")).toBe(before);
  });
});

test.skipIf(lacks("pipenv"))("real pipenv installs for the candidate, and not into the active environment", () => {
  const repo = scoredBy("PYTHONPATH=src pipenv run python judge.py", SOURCES);
  const venv = repo.at("../env");
  venvAt(venv);
  const locked = { dep: { path: `./${wheel(repo, 1, 15)}` } };
  const sources = [{ name: "none", url: `file://${repo.path}`, verify_ssl: true }];
  const meta = { hash: { sha256: "" }, "pipfile-spec": 6, requires: {}, sources };
  repo.commit({
    Pipfile: `[dev-packages]\ndep.path = "${locked.dep.path}"\n`,
    "Pipfile.lock": JSON.stringify({ _meta: meta, default: {}, develop: locked }),
  });
  const user = activated(repo, venv).with({ PIPENV_ACTIVE: "1", PIP_NO_INDEX: "1" });
  const before = contentsOf(venv, ".");
  user.fork("a", BETTER);
  expect(scores(user, "a")).toEqual([95]);
  expect(contentsOf(venv, ".")).toBe(before);
});

describe.skipIf(lacks("python3"))("where the user's Python has what the project needs", () => {
  const NEEDS_PIP = { "src/calc/__init__.py": "ANSWER = 50\n", "judge.py": "import calc\nprint(calc.ANSWER)\n" };
  const audited = (repo) => repo.with({ PIP_NO_INDEX: "1" }).write(BETTER).bc("audit", "--json");
  const scoreIn = ({ stdout }) => JSON.parse(stdout).audits[0].composite.score;

  test("nothing is installed", () => {
    const result = audited(
      scoredBy("PYTHONPATH=src python3 judge.py", { ...NEEDS_PIP, "requirements.txt": "pip>=1\n" }),
    );
    expect(scoreIn(result)).toBe(80);
    expect(result.stderr).not.toContain("pip install");
  });

  test("a tool that cannot be installed stops nothing, and a missing dependency does", () => {
    const withList = (name) => scoredBy("PYTHONPATH=src python3 judge.py", { ...NEEDS_PIP, [name]: "pip<1\n" });
    expect(scoreIn(audited(withList("requirements-dev.txt")))).toBe(80);
    expect(audited(withList("requirements.txt")).code).toBe(1);
  });

  test.each([
    ["uv", PROJECT["pyproject.toml"]],
    [
      "poetry",
      '[tool.poetry]\nname = "calc"\n[tool.poetry.dependencies]\npython = "*"\nabsent = { optional = true }\n',
    ],
  ])("%s is done without if it fails, and the candidate's code runs", (manager, manifest) => {
    const repo = scoredBy("python3 judge.py", {
      ...NEEDS_PIP,
      "pyproject.toml": manifest,
      [`${manager}.lock`]: "",
    });
    const bin = repo.at("../bin").write({ [manager]: "#!/bin/sh\nexit 1\n" });
    const result = audited(repo.with({ PATH: `${bin.path}:${repo.env.PATH}` }));
    expect(scoreIn(result)).toBe(80);
    expect(result.stderr).toContain("your own Python environment");
  });
});

test.skipIf(lacks("python3"))("modules that the user built in place are built from the candidate", () => {
  const repo = scoredBy("cat src/calc/fast.abi3.so", {
    ...SOURCES,
    ".gitignore": "*.so\n",
    "setup.py": "import shutil\nshutil.copy('fast.c', 'src/calc/fast.abi3.so')\n",
    "fast.c": "50",
  });
  repo.sh("python3 setup.py");
  expect(repo.write({ "fast.c": "80" }).json("audit").audits[0].composite.score).toBe(80);
});
