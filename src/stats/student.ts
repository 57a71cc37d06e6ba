// Student's t distribution for whole degrees of freedom, from its series (Abramowitz and Stegun, 26.7.3 and 26.7.4).
// The tests compare it with @stdlib's, whose 235 packages are too slow to install in every CI job.

/** Below this, a tail found by subtracting from 1 has lost too many digits. */
const SMALL = 1e-3;

/** The chance of a value farther from zero than `t`, on either side. */
function bothTails(t: number, freedom: number): number {
  if (Number.isNaN(t)) return t;
  const angle = Math.atan(Math.abs(t) / Math.sqrt(freedom));
  const [sine, cosine] = [Math.sin(angle), Math.cos(angle)];
  let power = freedom % 2;
  let term = power ? (2 / Math.PI) * sine * cosine : sine;
  const next = (): void => {
    power += 2;
    term *= (cosine * cosine * (power - 1)) / power;
  };
  let inside = power ? (2 / Math.PI) * angle : 0;
  for (; power < freedom; next()) inside += term;
  if (1 - inside > SMALL) return 1 - inside;
  // The whole series sums to 1, so the tails are its remaining terms.
  let outside = 0;
  for (; term > outside * Number.EPSILON; next()) outside += term;
  return outside;
}

/** The chance of a value below `t`. */
export function tDistribution(t: number, freedom: number): number {
  const tail = bothTails(t, freedom) / 2;
  return t < 0 ? tail : 1 - tail;
}

/** How far on each side of zero the given share of the values lies. */
export function tWithin(share: number, freedom: number): number {
  let [low, high] = [0, Math.PI / 2];
  const at = (angle: number): number => Math.sqrt(freedom) * Math.tan(angle);
  while (high - low > Number.EPSILON) {
    const middle = (low + high) / 2;
    if (bothTails(at(middle), freedom) > 1 - share) low = middle;
    else high = middle;
  }
  return at(high);
}
