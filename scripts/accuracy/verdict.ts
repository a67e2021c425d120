/** The worst values over a run's saved times. The error is NaN without a reference. */
export interface Measured {
  readonly error: number;
  readonly estimate: number;
  readonly warnings: readonly string[];
}

const MOST_FACTOR = 10;

/** What is wrong with a run; nothing if it met its tolerance and knew how well. */
export function faultsOf({ error, estimate, warnings }: Measured, tolerance: number): string[] {
  if (Number.isNaN(error)) return ["no reference"];
  const factor = Math.max(error / estimate, estimate / error);
  return [
    ...(error <= tolerance ? [] : ["missed"]),
    ...(warnings.length > 0 ? ["warned"] : []),
    ...(factor <= MOST_FACTOR ? [] : [`the estimate is off by ${factor.toPrecision(2)} times`]),
  ];
}
