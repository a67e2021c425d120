/** Pairs of fields that make a wave: w_t = a v, and v_t = b times an even derivative of w, plus anything. */
import { abs, constant, div, field, sqrt, TIME, ZERO } from "../../../graph/build.ts";
import { derivative } from "../../../graph/derivative.ts";
import type { Node } from "../../../graph/node.ts";
import { nodesOfKind, replaceLeaf } from "../../../graph/walk.ts";
import { unknownsIn, withFields } from "../../../problem/boundary/orders.ts";
import type { Problem } from "../../../problem/problem.ts";

export interface Wave {
  /** The places of w and v among the fields. */
  readonly displacement: number;
  readonly velocity: number;
  /** Half of the derivative. Its square, times that of `speed`, stands beside v² in the energy. */
  readonly strain: readonly number[];
  /** √|b/a| at the start. */
  readonly speed: Node;
}

function atStart(problem: Problem, node: Node): Node {
  const initial = problem.fields.map((own) => own.initial);
  return replaceLeaf(withFields(problem, initial, [node])[0], TIME, constant(problem.time.start));
}

/** One for each such derivative. */
export function wavesOf(problem: Problem): Wave[] {
  const { fields } = problem;
  return fields.flatMap((v, velocity) =>
    unknownsIn([v.rhs]).flatMap((leaf) => {
      const displacement = fields.findIndex(({ name }) => name === leaf.name);
      const { rhs } = fields[displacement];
      const strain = leaf.along.filter((_, i) => i % 2 === 0);
      const isSquare = strain.length > 0 && strain.every((axis, i) => leaf.along[2 * i + 1] === axis);
      const a = derivative(rhs, field(v.name));
      if (!isSquare || a === ZERO || unknownsIn([rhs]).some(({ along }) => along.length > 0)) return [];
      const speed = atStart(problem, sqrt(abs(div(derivative(v.rhs, leaf), a))));
      return nodesOfKind([speed], "scalar").length > 0 ? [] : [{ displacement, velocity, strain, speed }];
    }),
  );
}
