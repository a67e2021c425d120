/**
 * Coordinates that the equation, the initial condition and the focus all treat alike. The solution then does too, so
 * they can share their parameters: a few then do the work of hundreds, and the samples' noise cannot set them apart.
 */
import { column, mul } from "../../../graph/build.ts";
import { coordinateColumns, interpret } from "../../../graph/interpret.ts";
import type { Node } from "../../../graph/node.ts";
import { substitute } from "../../../graph/walk.ts";
import { randomStream } from "../../../maths/random.ts";
import type { Problem } from "../../../problem/problem.ts";

/** A payoff may be flat at most points, so it takes more probes than the equation does. */
const PROBES = { initial: 24, rhs: 3 };
const ROUNDING = 1e-10;

const known = new WeakMap<Problem, number[][]>();

/** The coordinates in groups, within each of which any two can be exchanged. */
export function interchangeable(problem: Problem): number[][] {
  const groups = known.get(problem) ?? findGroups(problem);
  known.set(problem, groups);
  return groups;
}

/** Each coordinate is tried against the last one before it that has the same focus. */
function findGroups(problem: Problem): number[][] {
  const { dimension, domain, fields } = problem;
  const laws = Array.from({ length: dimension }, (_, i) => `${domain.focus?.mean[i]} ${domain.focus?.variance[i]}`);
  const partners = laws.map((law, i) => laws.slice(0, i).lastIndexOf(law));
  const [{ initial, rhs }] = fields;
  const alike = [survivesSwaps(problem, initial, partners, "initial"), survivesSwaps(problem, rhs, partners, "rhs")];
  const groupOf: number[][] = [];
  partners.forEach((partner, i) => {
    groupOf[i] = partner >= 0 && alike.every((verdicts) => verdicts[i]) ? groupOf[partner] : [];
    groupOf[i].push(i);
  });
  return [...new Set(groupOf)];
}

/** Sample i has coordinate i exchanged with its partner; sample 0, whose coordinate has none, is the original. */
function survivesSwaps(
  { domain, time }: Problem,
  root: Node,
  partners: number[],
  part: keyof typeof PROBES,
): boolean[] {
  const slope = (i: number): string => `slope${i}`;
  const [probe] = substitute([root], (leaf) =>
    leaf.op === "field" ? mul(column("level"), ...leaf.along.map((i) => column(slope(i)))) : undefined,
  );
  const swapped = (values: readonly number[]): Float64Array[] =>
    values.map((own, i) =>
      Float64Array.from(partners, (partner, s) => {
        if (partner < 0) return own;
        return i === s ? values[partner] : i === partner ? values[s] : own;
      }),
    );
  const random = randomStream(0, "symmetry");
  const verdicts = partners.map(() => true);
  for (let k = 0; k < PROBES[part]; k++) {
    const shift = random.normal();
    const x = partners.map((_, i) => {
      const mean = domain.focus?.mean[i] ?? 0;
      return mean === 0 ? shift + random.normal() : mean * Math.exp((shift + random.normal()) / 2);
    });
    const slopes = swapped(partners.map(() => random.normal())).map((values, i) => [slope(i), values]);
    const level = new Float64Array(x.length).fill(random.uniform());
    const columns = { ...coordinateColumns(swapped(x)), ...Object.fromEntries(slopes), level };
    const scalars = { t: time.start + random.uniform() * (time.end - time.start) };
    const [values] = interpret([probe], { count: x.length, columns, scalars });
    values.forEach((value, s) => {
      if (Math.abs(value - values[0]) > ROUNDING * Math.abs(values[0])) verdicts[s] = false;
    });
  }
  return verdicts;
}
