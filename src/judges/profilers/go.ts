// Go's CPU profile of each test binary. `go test -cpuprofile` takes only one package, so the flag is added as each starts.
import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { Profile } from "pprof-format";
import { readBytes } from "../../base/disk/files.ts";
import { type Frame, filesIn, moveToDeclaration, type Profiler, type Stack } from "./profiler.ts";

const LAUNCHER = `#!/bin/sh
program=$1
shift
case $program in *.test) set -- "-test.cpuprofile=$(dirname "$0")/$$.pprof" "$@" ;; esac
exec "$program" "$@"
`;

function stacksIn(bytes: Buffer): Stack[] {
  const { function: functions, location, sample, stringTable } = Profile.decode(gunzipSync(bytes));
  const text = (index: number | bigint): string => stringTable.strings[Number(index)] ?? "";
  const frames = new Map(
    functions.map(({ id, name, filename, startLine }): [number, Frame] => {
      // Without its import path, which the file gives.
      const short = text(name).replace(/^[^([]*\//, "");
      return [Number(id), { name: short, file: text(filename), line: Number(startLine) || null }];
    }),
  );
  // Before Go 1.20 a function has no line of its own, and is found from its first sampled one.
  const lacking = new Set([...frames.values()].filter(({ line }) => line === null));
  const places = new Map(
    location.map(({ id, line: calls }) => {
      const inlined = calls.map(({ functionId, line }) => {
        const frame = frames.get(Number(functionId)) as Frame;
        if (lacking.has(frame)) frame.line = Math.min(frame.line ?? Infinity, Number(line));
        return frame;
      });
      return [Number(id), inlined];
    }),
  );
  lacking.forEach(moveToDeclaration);
  return sample.map(({ locationId, value }) => ({
    frames: locationId.flatMap((id) => places.get(Number(id)) ?? []).reverse(),
    ms: Number(value.at(-1)) / 1e6,
  }));
}

export const go: Profiler = {
  name: "pprof",
  sources: /\.go$/,
  variables({ output, env }) {
    // It goes by its name, since GOFLAGS cannot hold a path with a space.
    writeFileSync(join(output, "mise-bc-pprof"), LAUNCHER, { mode: 0o755 });
    return { GOFLAGS: `${env.GOFLAGS ?? ""} -exec=mise-bc-pprof`.trim(), PATH: `${env.PATH}${delimiter}${output}` };
  },
  read: async (site) =>
    filesIn(site, ".pprof").flatMap((file) => {
      const bytes = readBytes(file);
      // A test that exits by itself leaves an empty file.
      return bytes?.length ? stacksIn(bytes) : [];
    }),
};
