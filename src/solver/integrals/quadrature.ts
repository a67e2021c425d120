/** Integrals over the domain of expressions in a network's fields. */
import { column, mul, ONE, square } from "../../graph/build.ts";
import type { Inputs } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import { matchedRule } from "../../maths/matched-rule.ts";
import { randomStream } from "../../maths/random.ts";
import { total } from "../../maths/sample-statistics.ts";
import type { Bounds } from "../../problem/problem.ts";
import { WEIGHT, withNetwork } from "../galerkin/equations.ts";
import { inputsOf, samplesOf } from "../galerkin/measure.ts";
import { Mesher } from "../galerkin/mesh.ts";
import { denseSystem } from "../linear/dense.ts";
import { leastSquares, type Term } from "../linear/least-squares.ts";
import { type Incidence, localAssembler, localEvaluator } from "../linear/local.ts";
import type { LinearSystem } from "../linear/system.ts";
import type { Model } from "../model.ts";
import { coefficientBlocks } from "../network/layout.ts";
import type { Sized } from "../network/network.ts";
import { LARGEST_CUBATURE_DIMENSION } from "../sampler/cells.ts";
import { sampledDomain } from "../sampler/sampler.ts";

/** Weighted points, with the parameters that they were placed for. */
export interface Rule {
  readonly inputs: Inputs;
  readonly incidence?: Incidence;
}

export type Placed = Sized & { readonly t: number };

/** Beyond the reach of cubature; they leave an error of about 1% of the integrand's spread. */
const SAMPLES = 10_000;

export class Quadrature {
  private readonly model: Model;
  private readonly mesher?: Mesher;

  constructor(model: Model) {
    this.model = model;
    this.mesher = model.problem.dimension <= LARGEST_CUBATURE_DIMENSION ? new Mesher(model) : undefined;
  }

  /** The same for the same θ. `refinement` 1 is as fine as a step's cells, and 2 gives twice the digits. */
  ruleAt(placed: Placed, refinement: number): Rule {
    const { model, mesher } = this;
    const { problem, network, method } = model;
    const random = randomStream(model.seed, "integrals");
    const domain = problem.domain.bounds || network.bumps ? problem.domain : sampledDomain(problem, method.sampler);
    if (mesher && (domain.bounds || network.bumps)) {
      const meshing = {
        tolerance: 1e-6 ** refinement,
        refinement,
        region: domain.bounds as Bounds,
        search: !network.bumps,
      };
      const { samples, incidence } = mesher.mesh(placed, meshing, random);
      return { inputs: inputsOf(samples, placed), incidence: network.bumps && incidence };
    }
    const mixture = problem.fields.flatMap((_, field) => network.mixture?.(placed.theta, field) ?? []);
    const matched = matchedRule(mixture, random);
    const points =
      matched?.points ??
      (domain.bounds ? domain.sample(SAMPLES, random) : domain.periods.map(() => new Float64Array(1)));
    const count = points[0].length;
    const density =
      matched?.logWeights.map((log) => Math.exp(-log) / count) ?? new Float64Array(count).fill(1 / domain.volume);
    return { inputs: inputsOf(samplesOf(model, points, [density]), placed) };
  }

  /** `integrands` may hold fields. */
  integrator(integrands: readonly Node[]): (rule: Rule) => Promise<number[]> {
    const { kernels, network } = this.model;
    const weighted = withNetwork(this.model, integrands).map((integrand) => mul(square(column(WEIGHT)), integrand));
    const whole = kernels.evaluator(() => weighted);
    const local = network.bumps && localEvaluator(this.model, weighted);
    return async ({ inputs, incidence }) =>
      (await (incidence && local ? local(inputs, incidence) : whole(inputs))).map(total);
  }

  /** For the coefficients: M as the sum of ∫ ∇value ∇valueᵀ, and F as that of ∫ ∇value. */
  assembler(values: readonly Node[]): (rule: Rule) => Promise<LinearSystem> {
    const { kernels, network, backend } = this.model;
    const terms = withNetwork(this.model, values).map(
      (value): Term => ({ value, residual: ONE, weight: column(WEIGHT) }),
    );
    const whole = kernels.assembler(() => leastSquares(terms, coefficientBlocks(network.blocks)));
    const local = network.bumps && localAssembler(this.model, terms);
    return async ({ inputs, incidence }) =>
      incidence && local ? local.assemble(inputs, incidence) : denseSystem(backend, await whole(inputs));
  }
}
