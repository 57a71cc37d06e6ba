#!/usr/bin/env node
const [first, ...rest] = process.argv.slice(2);
const named = first !== undefined && !first.startsWith("-");

if (first === "--version") console.log(require("../package.json").version);
else if (named) require("./launch.cjs")(first.replace(/^bc:/, ""), rest, true);
else require("./launch.cjs")("_default", process.argv.includes("--json") ? ["--json"] : [], true);
