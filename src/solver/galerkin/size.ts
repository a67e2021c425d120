/** When a solution is too small for a relative error to mean much. */

/** A field that is this much smaller than the whole system is taken for rounding. */
export const NEGLIGIBLE_FIELD = 1e-7;
/** A solution that has decayed below this share of its largest size is no longer followed to relative accuracy. */
export const FADED = 1e-4;
/** A solution that only passes through zero counts as this share of its earlier size, if it regains that so soon. */
export const PASSING = { size: 0.3, time: 0.1 };
