import cdf from "@stdlib/stats-base-dists-t-cdf";
import quantile from "@stdlib/stats-base-dists-t-quantile";
import { expect, test } from "vitest";
import { tDistribution, tWithin } from "../../src/stats/student.ts";

test.each([1, 2, 3, 4, 5, 10, 29, 100, 1001])("with %i degrees of freedom it agrees with @stdlib", (freedom) => {
  // As a ratio, because the evidence multiplies a tiny tail by a huge number.
  for (const t of [-30, -8, -3.4, -2, -0.1, 0, 0.7, 3, 12, 1e6])
    expect(tDistribution(t, freedom) / cdf(t, freedom), `at ${t}`).toBeCloseTo(1, 9);
  for (const share of [0.5, 0.95, 0.999])
    expect(tWithin(share, freedom) / quantile((1 + share) / 2, freedom), `for ${share}`).toBeCloseTo(1, 9);
  expect(tDistribution(-Infinity, freedom)).toBeCloseTo(0, 15);
  expect([tDistribution(Infinity, freedom), tDistribution(NaN, freedom)]).toEqual([1, NaN]);
});
