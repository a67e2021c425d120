/**
 * The equation for φ = log u at a point that moves with the velocity v:
 *
 *     φ' = −(b − v)·∇φ + D : (∇²φ + ∇φ ∇φᵀ) − ∇·b
 *
 * It is stated in the network's frame, with b − v and D given as numbers, so these graphs depend on no problem. A
 * step asks for φ − lead·(φ' + ∇·b) = known, and what it leaves of that at a path is the path's log-weight.
 */

import type { AssemblyInputs, LinearSolver, NormalEquations } from "../../../backend/backend.ts";
import { add, column, coordinates, exp, mul, neg, ONE, scalar, slice, sub, sum } from "../../../graph/build.ts";
import type { Inputs } from "../../../graph/interpret.ts";
import type { Node } from "../../../graph/node.ts";
import { concatenate } from "../../../maths/sample-statistics.ts";
import type { Kernels } from "../../context.ts";
import { denseSystem } from "../../linear/dense.ts";
import { leastSquares, type Term } from "../../linear/least-squares.ts";
import type { Assembler, LinearSystem } from "../../linear/system.ts";
import { COEFFICIENT, coefficientBlocks, countEntries, leavesOf } from "../../network/layout.ts";
import type { ParameterBlock } from "../../network/network.ts";
import { innerProduct, type RidgeUnits, softplus } from "../../network/ridge.ts";
import { type Exponent, exponent } from "../../network/ridge-density.ts";

export const driftName = (axis: number): string => `drift${axis + 1}`;

/** Candidates for a new unit that are weighed at once. */
export const CANDIDATES = 72;

type Evaluator = (inputs: Inputs) => Promise<Float64Array[]>;

/** A system, and for each further unknown its row of M within the system, its diagonal entry and its entry of F. */
export interface Bordered {
  readonly system: LinearSystem;
  readonly border: readonly { readonly overlaps: Float64Array; readonly diagonal: number; readonly load: number }[];
}

function bordered(solver: LinearSolver, equations: NormalEquations, size: number): Bordered {
  const { matrix, vector } = equations;
  const row = (i: number): Float64Array => matrix.subarray(i * vector.length, i * vector.length + size);
  const leading = concatenate(Array.from({ length: size }, (_, i) => row(i)));
  return {
    system: denseSystem(solver, { ...equations, matrix: leading, vector: vector.slice(0, size) }),
    border: Array.from(vector.subarray(size), (load, k) => ({
      overlaps: row(size + k),
      diagonal: matrix[(size + k) * (vector.length + 1)],
      load,
    })),
  };
}

/** For a network of one size. */
export interface LogEquation {
  /** Those that are fitted. */
  readonly blocks: readonly ParameterBlock[];
  /** φ. */
  readonly value: Evaluator;
  /** φ and φ' + ∇·b. */
  readonly rate: Evaluator;
  /** The log-weights, and the residuals whose squares a step minimises. */
  readonly residuals: Evaluator;
  /** For all parameters; for those in which φ is linear; and for all, beside the coefficients of `candidates`. */
  readonly system: Assembler;
  readonly linearSystem: Assembler;
  readonly widerSystem: (inputs: AssemblyInputs) => Promise<Bordered>;
  /** The regression of `known` on the functions in which φ is linear. */
  readonly regression: Assembler;
  /** With `known` a rule's log-weights: the integrals of u times the quadratic's terms, and times their products. */
  readonly moments: Assembler;
}

type Group = Pick<RidgeUnits, "argument"> & { readonly c: ParameterBlock; readonly w: readonly Node[] };

function valueAndRate({ quadratic }: Exponent, groups: readonly Group[]): [Node, Node] {
  const d = quadratic.linear.length;
  const diffusion = quadratic.linear.map((_, i) =>
    quadratic.linear.map((_, j) => slice("diffusion", Math.max(i, j) * d + Math.min(i, j), [])),
  );
  const diffused = (vector: readonly Node[]): Node[] => diffusion.map((row) => innerProduct(row, vector));
  let { value, gradient } = quadratic;
  let spread = add(
    ...quadratic.hessian.flatMap((row, i) => row.map(({ leaf }, j) => mul(i === j ? 1 : 2, diffusion[i][j], leaf))),
  );
  for (const { argument, c, w } of groups) {
    const [f, slope, bend] = softplus(argument).map((node) => mul(c.leaf, node));
    const overUnits = (node: Node): Node => sum(c.axes[0], node);
    value = add(value, overUnits(f));
    gradient = gradient.map((entry, i) => add(entry, overUnits(mul(slope, w[i]))));
    spread = add(spread, overUnits(mul(bend, innerProduct(diffused(w), w))));
  }
  const current = diffused(gradient).map((entry, i) => sub(entry, column(driftName(i))));
  return [value, add(spread, innerProduct(current, gradient))];
}

/**
 * At a path with the log-weight A, the residual is 3(e^(A/3) − 1), as in Anscombe (1953): its square is least where
 * the weights e^A average one, to second order.
 */
function stepResiduals([value, rate]: [Node, Node]): [Node, Node] {
  const logWeight = sub(sub(value, mul(scalar("lead"), rate)), column("known"));
  return [logWeight, mul(3, sub(exp(mul(1 / 3, logWeight)), 1))];
}

const vanishing = (value: Node): Term => ({ value, residual: neg(value), weight: ONE });

export function compileEquation(
  kernels: Kernels,
  tally: Pick<Kernels, "assemblies">,
  d: number,
  count: number,
): LogEquation {
  const solver = kernels.backend;
  const z = coordinates(d);
  const phi = exponent(z, count);
  const { layout, units, value } = phi;
  const { blocks } = layout;
  const linear = coefficientBlocks(blocks);
  const groups = units ? [{ argument: units.argument, c: units.coefficients, w: leavesOf(units.weights) }] : [];

  // Rows of the vector `candidates`: coefficients, which are zero, then biases and weights.
  const axes = [{ name: "candidate", size: CANDIDATES }];
  const [leaf, bias, ...w] = Array.from({ length: d + 2 }, (_, row) => slice("candidates", row * CANDIDATES, axes));
  const c = { kind: COEFFICIENT, offset: countEntries(blocks), axes, leaf };
  const candidates = { argument: add(bias, innerProduct(w, z)), c, w };

  const residualWith = (all: readonly Group[]): Term => vanishing(stepResiduals(valueAndRate(phi, all))[1]);
  function assembler(term: () => Term, unknowns: readonly ParameterBlock[]): Assembler {
    const assemble = kernels.assembler(() => leastSquares([term()], unknowns));
    return async (inputs) => {
      tally.assemblies++;
      return denseSystem(solver, await assemble(inputs));
    };
  }
  const wider = kernels.assembler(() => leastSquares([residualWith([...groups, candidates])], [...blocks, c]));
  const known = column("known");
  return {
    blocks,
    value: kernels.evaluator(() => [value]),
    rate: kernels.evaluator(() => valueAndRate(phi, groups)),
    residuals: kernels.evaluator(() => stepResiduals(valueAndRate(phi, groups))),
    system: assembler(() => residualWith(groups), blocks),
    linearSystem: assembler(() => residualWith(groups), linear),
    async widerSystem(inputs) {
      tally.assemblies++;
      return bordered(solver, await wider(inputs), c.offset);
    },
    regression: assembler(() => ({ value, residual: known, weight: ONE }), linear),
    moments: assembler(
      () => ({ value, residual: ONE, weight: exp(mul(0.5, add(value, known))) }),
      linear.filter((block) => block !== units?.coefficients),
    ),
  };
}
