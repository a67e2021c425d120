/** Solves a drawn problem through the library, and measures its error from outside. */
import { Language } from "../../src/expression/language.ts";
import { coordinateColumns, interpret, type Points } from "../../src/graph/interpret.ts";
import type { Snapshot, solve } from "../../src/index.ts";
import { randomStream } from "../../src/maths/random.ts";
import { uniformPoints } from "../../src/problem/domain/box.ts";
import type { Draw } from "./draw.ts";

export interface Verdict {
  /** The worst relative L2 error over the fields and the saved times after the start. Infinite if the run did not end. */
  readonly error: number;
  /** Its warnings, and why it stopped if it did. */
  readonly messages: readonly string[];
}

const POINTS = [4000, 10_000];

export async function judge(drawn: Draw, solver: typeof solve, signal?: AbortSignal): Promise<Verdict> {
  const messages: string[] = [];
  const snapshots: Snapshot[] = [];
  try {
    for await (const snapshot of solver(drawn.config, {
      threads: 1,
      signal,
      onWarning: (text) => messages.push(text),
    })) {
      if (snapshot.t > 0) snapshots.push(snapshot);
    }
  } catch (fault) {
    return { error: Number.POSITIVE_INFINITY, messages: [`stopped: ${(fault as Error).message}`, ...messages] };
  }
  // Only now, so that measuring does not count against the run's time.
  const error = Math.max(...snapshots.map(errorMeasure(drawn)));
  return { error: Number.isNaN(error) ? Number.POSITIVE_INFINITY : error, messages };
}

/** Relative to the solution without its constant background, and for both parts of a complex field together. */
function errorMeasure(drawn: Draw): (snapshot: Snapshot) => number {
  const { problem, config, solutions } = drawn;
  const language = new Language({ dimension: problem.dimension, fields: [], define: config.pde.define });
  const fields = solutions.map(({ name, background, excess }, k) => {
    const parts = problem.fields[k].complex ? (["re", "im"] as const) : [undefined];
    return parts.map((part) => ({
      name: part ? `${name}_${part}` : name,
      background,
      graph: language.scalar(excess, [], "space-time", part),
    }));
  });
  return ({ t, evaluate }) => {
    const { points, weights } = ruleAt(drawn, t / config.time.end);
    const rows = Array.from(weights, (_, s) => points.map((x) => x[s]));
    const inputs = { count: rows.length, columns: coordinateColumns(points), scalars: { t } };
    const errors = fields.map((parts) => {
      let [distance, norm] = [0, 0];
      for (const { name, background, graph } of parts) {
        const [[known], found] = [interpret([graph], inputs), evaluate(rows, name)];
        for (const [s, weight] of weights.entries()) {
          distance += weight * (found[s] - background - known[s]) ** 2;
          norm += weight * known[s] ** 2;
        }
      }
      return Math.sqrt(distance / norm);
    });
    return Math.max(...errors);
  };
}

function ruleAt(
  { problem: { dimension, domain, bulk }, unit }: Draw,
  tau: number,
): { points: Points; weights: Float64Array } {
  const random = randomStream(0, "judge");
  const count = POINTS[dimension - 1] ?? POINTS[0];
  if (!bulk) {
    const [lower, upper] = (domain === "unbounded" ? [-6, 6] : [0, 1]).map((end) => Array(dimension).fill(end * unit));
    return { points: uniformPoints({ lower, upper }, count, random), weights: new Float64Array(count).fill(1) };
  }
  const { mean, deviation } = bulk(tau);
  const normals = Array.from({ length: dimension }, () => random.normals(count));
  const weights = normals[0].map((_, s) => Math.exp(normals.reduce((sum, z) => sum + z[s] ** 2 / 2, 0)));
  return { points: normals.map((z) => z.map((value) => unit * (mean + deviation * value))), weights };
}
