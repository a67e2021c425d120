/** Runge-Kutta schemes as data. */
export interface Tableau {
  readonly order: number;
  /** The strictly lower triangle of the Butcher matrix. */
  readonly a: readonly (readonly number[])[];
  /** The common diagonal entry; zero for an explicit scheme. */
  readonly diagonal: number;
  readonly b: readonly number[];
  /** b minus the weights of an embedded scheme of one order less. */
  readonly error?: readonly number[];
}

export const stageTime = ({ a, diagonal }: Tableau, stage: number): number =>
  a[stage].reduce((x, y) => x + y, diagonal);

export const EULER: Tableau = { order: 1, a: [[]], diagonal: 0, b: [1] };

export const RK4: Tableau = {
  order: 4,
  a: [[], [1 / 2], [0, 1 / 2], [0, 0, 1]],
  diagonal: 0,
  b: [1 / 6, 1 / 3, 1 / 3, 1 / 6],
};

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

/** Hairer and Wanner's L-stable scheme. Its last stage is its result. */
export const SDIRK4: Required<Tableau> = {
  order: 4,
  a: [[], [1 / 2], [17 / 50, -1 / 25], [371 / 1360, -137 / 2720, 15 / 544], [25 / 24, -49 / 48, 125 / 16, -85 / 12]],
  diagonal: 1 / 4,
  b: [25 / 24, -49 / 48, 125 / 16, -85 / 12, 1 / 4],
  error: [-3 / 16, -27 / 32, 25 / 32, 0, 1 / 4],
};
