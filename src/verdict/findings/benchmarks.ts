import type { Measured } from "../../judges/formats/reading.ts";
import type { Measurement } from "../../ledger/schemas/audit.ts";

/**
 * The benchmark behind each measurement, by the name of its time. A harness's further values, such as `Parse B/op`,
 * have that name and then their unit.
 */
export function benchmarkNames(measurements: Pick<Measurement | Measured, "name" | "unit">[]): Map<string, string> {
  const times = new Set(measurements.flatMap(({ name, unit }) => (unit === "ns" ? name : [])));
  return new Map(
    measurements.map(({ name }) => {
      const owner = name.replace(/ \S+$/, "");
      return [name, !times.has(name) && times.has(owner) ? owner : name];
    }),
  );
}

/** Whether a listed benchmark gives this measurement, whose name may add a file, a group, a case or a unit to it. */
export function isBehind(listed: string, measurement: string): boolean {
  const name = listed.replace(/[\\^$.+?()[\]{}|]/g, "\\$&").replaceAll("*", ".*");
  return new RegExp(`(^|\\W)${name}($|\\W)`).test(measurement);
}

/** Those that may give this measurement. A short name is part of many others, so an exact one comes first. */
export function listedFor<T extends { name: string }>(listed: T[], measurement: string): T[] {
  const exact = listed.filter(({ name }) => ` > ${measurement}`.endsWith(` > ${name}`));
  return exact.length > 0 ? exact : listed.filter(({ name }) => isBehind(name, measurement));
}
