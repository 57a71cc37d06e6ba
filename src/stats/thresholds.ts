// Every constant that a finding depends on. `mise run bench verdicts` shows what changing one does to the error rates.

// What proves a change. These bound the chance of a false finding.

/** The chance of a false gain that the main test may take in one comparison, shared among candidates and judges. */
export const FALSE_ALARM_RATE = 0.015;

/** A second test of the same question must reach this many times the odds. With it, the bound is 2% in all. */
export const SECOND_TEST_ODDS = 3;

/** A smaller change is not worth having, unless the panel says so or the value is exact. */
export const MIN_GAIN = 0.01;

/** A test must rule out this share of the least gain, so that a steady edge of some other origin proves nothing. */
export const EDGE_SHARE = 0.5;

/** Fewer rounds say too little of the noise for a change to be proven, or ruled out. */
export const MIN_ROUNDS = 4;

/** Samples this many times apart differ by more than a machine drifts, even where they are few or share no round. */
export const WIDE_GAP = 1.5;

// How the evidence is gathered. Any values keep the bound; these find real gains soonest in simulation.

/** How boldly each gambler bets. Bold ones win on a large gain, and careful ones on a small one. */
export const STAKES = [0.2, 0.4, 0.8, 1.6, 4];

/** No round counts as more than this many typical ones, so that one wild run cannot ruin a gambler. */
export const LARGEST_BET = 2;

/** The weight of the t-test's prior, in rounds. A small one suits the large gains that this test is for. */
export const PRIOR_ROUNDS = 0.02;

/** A timer with two readings favours one side by the same step in one round of this many, with no change at all. */
export const COARSE_TIMER_ODDS = 4;

// How large a change is, and when it is too small to matter.

/** One in this many of the rounds is left out at each end of the mean, so that wild runs do not move it. */
export const TRIMMED_ONE_IN = 6;

export const CONFIDENCE = 0.95;

/**
 * A change is "same" once its interval lies within the least gain and this much more, or this many times the least
 * gain if that is smaller. With no such room, a change near the least gain would never be settled either way.
 */
export const SAME_ROOM = 0.015;
export const SAME_TIMES = 2.5;

/** The room for rounds on a shared core, which are fine enough to tell 2% from 1%. */
export const SHARED_ROOM = 0.005;

/** Shared rounds prove nothing until so many rounds alone have shown how the sides wait and use threads. */
export const ROUNDS_ALONE = 3;

/** Rounds alone must reach this many times the odds, where shared rounds that ought to show the change do not. */
export const DISPUTED_ODDS = 25;

// When to give up on an unsettled change. Giving up can lose a real gain, but never makes a false one.

/** The interval is read after every round, so it is stretched by this much before anything is ruled out by it. */
export const STRETCH = 1.25;

/** Among many measurements, some always look real. Their intervals widen by this much for each e-fold of their number. */
export const CROWDING = 0.35;

/** A change of at least this share of its margin looks real. */
export const PROMISING = 0.8;

/** Before there is a margin, a change of this size does: more than a round usually varies. Twice this always does. */
export const EARLY_PROMISE = 0.08;

/** One that looks real gets this many times the usual patience. */
export const EXTRA_PATIENCE = 3;

// Whether part of a diff keeps the gain of the whole. These are shares of that gain.

/** How much may go. The last term absorbs rounding. */
export const MOST_LOSS = 0.1 + 1e-9;

/** For each level of care, the margin at which a look ends though it is still in doubt. The last is a confirmation's. */
export const RESOLUTIONS = [0.3, 0.12, 0.05];

/** Before there is an interval: by how many times the known noise a loss has to be past the limit, or short of it. */
export const PLAINLY_LOST = 3;
export const PLAINLY_KEPT = 1.5;

/** A value that is measured once has to be lost by this many times its known noise. */
export const LOST_AT_ONCE = 2;

// Which half of a range of commits holds a change. These steer a search, and each step is then proven on fresh rounds.

/** For each level of care: how many standard errors make a half the one to follow, and the rounds to wait for that. */
export const STEERING = [
  { clarity: 2.6, patience: 10 },
  { clarity: 4, patience: 40 },
];

/** No round counts as more than this many times the noise, so that one wild run cannot steer. */
export const LARGEST_PULL = 3;

/** In standard errors: how far a further step has to stand out to be tested, or to fall short to be passed over. */
export const SCREENING = { present: 3, absent: 1.3 };

/**
 * For each level of care: the logarithm of the odds at which some hunks are taken to keep a step, or to lack part of it.
 * A false loss blames a hunk, while a false keep still has to get past the confirmation.
 */
export const CARRYING_ODDS = [
  { kept: 2, lost: 5 },
  { kept: 4, lost: 6 },
  { kept: 6, lost: 7 },
];

/** Of a step that is small beside the noise, up to this share may go with hunks that are not listed. */
export const ROUGH_LOSS = 0.25;
