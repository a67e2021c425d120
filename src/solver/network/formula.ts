/** The user's own ansatz, with the names that the user gave its parameters. */
import { substitute } from "../../graph/walk.ts";
import type { Ansatz, Problem } from "../../problem/problem.ts";
import { Layout } from "./layout.ts";
import type { Network } from "./network.ts";

export function formulaNetwork({ ansatz }: Problem): Network {
  const { outputs, parameters } = ansatz as Ansatz;
  const layout = new Layout();
  // Nothing is known of their units, so each is a kind of its own.
  const leaves = new Map(
    parameters.map(({ name, leaf }) => [leaf, layout.declare(name, `parameter ${name}`, []).leaf]),
  );
  const formulas = substitute(outputs, (leaf) => leaves.get(leaf));
  const start = Float64Array.from(parameters, (parameter) => parameter.start);
  return {
    outputs: formulas,
    parameterNames: layout.names,
    blocks: layout.blocks,
    components: formulas[0],
    guess: () => start.slice(),
    start,
  };
}
