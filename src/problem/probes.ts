/** A few points and times at which to test a property that a graph's structure does not show. */
import { coordinateColumns, interpret, type Points } from "../graph/interpret.ts";
import type { Node } from "../graph/node.ts";
import { nodesOfKind } from "../graph/walk.ts";
import { randomStream } from "../maths/random.ts";
import type { Domain } from "./domain/domain.ts";

/** Where and when an equation holds, in the user's time. */
export interface Region {
  readonly domain: Domain;
  readonly time: { readonly start: number; readonly end: number };
}

const PER_TIME = 8;
/** As shares of the span. */
const TIMES = [0, 0.382, 1];

export interface Probes {
  readonly t: number;
  readonly points: Points;
}

/** On all of space they are of size one, or about the focus. */
export function probesOf({ domain, time }: Region): Probes[] {
  const random = randomStream(0, "probes");
  const around = (_: unknown, axis: number): Float64Array =>
    random.normals(PER_TIME).map((offset) => (domain.focus?.mean[axis] ?? 0) + offset);
  return TIMES.map((share) => ({
    t: time.start + share * (time.end - time.start),
    points: domain.bounds ? domain.sample(PER_TIME, random) : domain.periods.map(around),
  }));
}

/** An integral, which is not known before the run, is taken to be `unknown`. */
export function valuesAt(roots: readonly Node[], { t, points }: Probes, unknown: number): Float64Array[] {
  const scalars = Object.fromEntries(nodesOfKind(roots, "scalar").map(({ name }) => [name, unknown]));
  return interpret(roots, { count: PER_TIME, columns: coordinateColumns(points), scalars: { ...scalars, t } });
}
