/** Runge-Kutta schemes as data. */
export interface Tableau {
  readonly order: number;
  /** The strictly lower triangle of the Butcher matrix. */
  readonly a: readonly (readonly number[])[];
  /** The diagonal entry of every stage but the first; zero for an explicit scheme. */
  readonly diagonal: number;
  readonly b: readonly number[];
  /** b minus the weights of an embedded scheme of one order less. */
  readonly error?: readonly number[];
  /** A point of the scheme's interpolant, away from its stages: the weights that give θ and θ' there. */
  readonly between?: { readonly share: number; readonly place: readonly number[]; readonly rate: readonly number[] };
}

export const stageTime = ({ a, diagonal }: Tableau, stage: number): number =>
  a[stage].reduce((x, y) => x + y, stage > 0 ? diagonal : 0);

export const EULER: Tableau = { order: 1, a: [[]], diagonal: 0, b: [1] };

export const BACKWARD_EULER: Tableau = { order: 1, a: [[], [0]], diagonal: 1, b: [0, 1] };

export const RK4: Tableau = {
  order: 4,
  a: [[], [1 / 2], [0, 1 / 2], [0, 0, 1]],
  diagonal: 0,
  b: [1 / 6, 1 / 3, 1 / 3, 1 / 6],
  between: { share: 3 / 4, place: [3 / 16, 9 / 32, 9 / 32, 0], rate: [-1 / 8, 3 / 8, 3 / 8, 3 / 8] },
};

/** Dormand and Prince (1980). */
export const DORMAND_PRINCE: Tableau = {
  order: 5,
  a: [
    [],
    [1 / 5],
    [3 / 40, 9 / 40],
    [44 / 45, -56 / 15, 32 / 9],
    [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
    [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
    [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
  ],
  diagonal: 0,
  b: [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84, 0],
  error: [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40],
};

const ESDIRK4_WEIGHTS = [82889 / 524892, 0, 15625 / 83664, 69875 / 102672, -2260 / 8211, 1 / 4];
const ESDIRK4_EMBEDDED = [
  4586570599 / 29645900160,
  0,
  178811875 / 945068544,
  814220225 / 1159782912,
  -3700637 / 11593932,
  61727 / 225920,
];

/**
 * The L-stable ESDIRK4(3)6L of Kennedy and Carpenter (2003). Its first stage is the start and its last the result. Its weights
 * are all below 1, so it does not magnify what a stage leaves unsolved.
 */
export const ESDIRK4: Tableau = {
  order: 4,
  a: [
    [],
    [1 / 4],
    [8611 / 62500, -1743 / 31250],
    [5012029 / 34652500, -654441 / 2922500, 174375 / 388108],
    [15267082809 / 155376265600, -71443401 / 120774400, 730878875 / 902184768, 2285395 / 8070912],
    ESDIRK4_WEIGHTS.slice(0, -1),
  ],
  diagonal: 1 / 4,
  b: ESDIRK4_WEIGHTS,
  error: ESDIRK4_WEIGHTS.map((weight, k) => weight - ESDIRK4_EMBEDDED[k]),
};
