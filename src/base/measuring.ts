/** The formats whose judges give measurements, which are sampled in rounds. */
export const isMeasurement = ({ format = "" }: { format?: string }): boolean =>
  ["metric", "time", "hyperfine", "bench"].includes(format);
