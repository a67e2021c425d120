/** The scheme for any network, sampler and integrator: the paper's method, with a model for each size. */
import { coordinateName, ZERO } from "../../graph/build.ts";
import { combine, sumOfSquares } from "../../maths/vector.ts";
import { lowerStageDamping } from "../damping.ts";
import { independentMeasure } from "../estimate/independent.ts";
import { createResidualProbe, type ResidualProbe } from "../estimate/residual.ts";
import { createFitter } from "../fit/fit.ts";
import { fitReplicates } from "../fit/replicates.ts";
import { surveyedDomain, surveyInitial } from "../fit/survey.ts";
import { WEIGHT } from "../galerkin/equations.ts";
import { inputsOf, type Measure, type Samples } from "../galerkin/measure.ts";
import { type Conservation, createConservation } from "../integrals/conserve.ts";
import { compileSystem } from "../linear/create.ts";
import type { Assembler } from "../linear/system.ts";
import { createModel, type Model } from "../model.ts";
import { networksFor } from "../network/create.ts";
import { coefficientBlocks } from "../network/layout.ts";
import type { Instant } from "../sampler/sampler.ts";
import { instantOf, walkersOf } from "../state.ts";
import { Stepping, storedHistory } from "../stepping.ts";
import type { Task } from "../strategy.ts";
import { type AdaptiveMethod, methodOfSize } from "./defaults.ts";
import type { Approximation, Scheme } from "./scheme.ts";
import type { Trajectory } from "./state.ts";

interface Compiled {
  readonly model: Model;
  readonly stepping: Stepping;
  readonly probe: ResidualProbe;
  readonly measure: Measure;
  readonly gram: Assembler;
  readonly conservation?: Conservation;
}

/** Two trajectories, each with and without units on trial, and some to spare. */
const KEPT_MODELS = 8;
/** A deep network with fewer units in a layer holds next to nothing. */
const FIRST_UNITS = { local: 1, other: 6 };
/** Of the residual to its tolerance. */
const BIASED_RATIO = 0.5;

export function movingScheme(task: Task, method: AdaptiveMethod): Scheme {
  const { problem } = task;
  const compiled = new Map<string, Compiled>();
  let retired = 0;

  function compiledFor(units: number, tolerance: number): Compiled {
    const key = `${units} ${tolerance}`;
    const found =
      compiled.get(key) ?? compile(createModel(problem, methodOfSize(problem, method, units, tolerance), task));
    compiled.delete(key);
    compiled.set(key, found);
    for (const [oldest, { model }] of [...compiled].slice(0, -KEPT_MODELS)) {
      retired += model.kernels.assemblies;
      model.kernels.dispose();
      compiled.delete(oldest);
    }
    return found;
  }

  /** The parts of an approximation that its samples give. `size` is ‖U‖ on them. */
  function sampled(
    { model, gram }: Compiled,
    instant: Instant,
    samples: Samples,
    residuals: Float64Array[],
    size: number,
  ) {
    const weight = samples.columns[WEIGHT].map((own) => own / (size || 1));
    const relative = { ...samples, columns: { ...samples.columns, [WEIGHT]: weight } };
    return {
      units: model.method.network.units,
      theta: instant.theta,
      scales: { current: [], largest: [], fromZero: [], since: problem.time.start },
      points: problem.domain.periods.map((_, i) => samples.columns[coordinateName(i)]),
      parts: weight.map((_, s) => residuals.reduce((total, field) => total + field[s] ** 2, 0)),
      gram: model.network.squared ? undefined : () => gram(inputsOf(relative, instant)),
    } satisfies Partial<Approximation>;
  }

  return {
    moves: true,
    batch: 2,
    networkOf: networksFor(problem, method.network),
    integratorOf: (units, tolerance) => compiledFor(units, tolerance).model.method.integrator,
    conservation: (units) =>
      problem.conserved.length > 0 ? compiledFor(units, method.tolerance).conservation : undefined,
    assemblies: () => [...compiled.values()].reduce((total, { model }) => total + model.kernels.assemblies, retired),
    dispose() {
      for (const { model } of compiled.values()) model.kernels.dispose();
    },

    async start(tolerance, _, memo) {
      const { model: probe } = compiledFor(1, tolerance);
      const fromZero = problem.fields.every(({ initial }) => initial === ZERO);
      const survey = fromZero ? undefined : await surveyInitial(probe, memo.part("survey"));
      const parts = problem.fields[0].initialMixture?.length ?? survey?.lumps.length ?? 1;
      const isDeep = !probe.network.bumps && probe.method.network.layers !== undefined;
      const units = Math.min(
        method.network.maxUnits,
        isDeep || (!probe.network.mixture && probe.network.bumps) ? FIRST_UNITS.other : parts,
      );
      const { model } = compiledFor(units, tolerance);
      let best = { theta: new Float64Array() as Float64Array, error: Number.POSITIVE_INFINITY };
      for await (const fit of fitReplicates(model, memo)) {
        if (fit.error < best.error) best = fit;
        if (best.error <= model.method.fit.tolerance) break;
      }
      return {
        units,
        theta: best.theta,
        region: survey?.region ?? surveyedDomain(model).bounds ?? { lower: [], upper: [] },
      };
    },

    async fit({ units, theta }, { goal }, tolerance, random, memo) {
      const own = compiledFor(units, tolerance);
      const instant = { t: goal?.t ?? problem.time.start, theta };
      if (goal || (problem.domain.faces.length === 0 && problem.fields.every(({ initial }) => initial === ZERO))) {
        // Stages that fit U itself follow a jump of the boundary data unaided.
        const samples = await (await own.measure(instant, random)).at(instant);
        return { ...sampled(own, instant, samples, [], 1), gram: undefined, norm: 0, lasting: 0 };
      }
      const fit = await (await createFitter(own.model, memo.part("survey"))).improve(theta, random);
      const found = sampled(own, { ...instant, theta: fit.theta }, fit.samples, fit.misfits, fit.size);
      return { ...found, norm: fit.error, lasting: fit.error };
    },

    async step(from, step, tolerance, random) {
      const own = compiledFor(from.labels.length, tolerance);
      const { samples, proposal } = await own.stepping.propose(withLessBias(own.model, from), step);
      if (!proposal) return undefined;
      const instant = { t: from.t + step, theta: proposal.theta };
      const walkers = (await samples.walkersAfter(proposal.residual))?.map((x) => [...x]) ?? null;
      const measured = await own.probe(
        { ...instant, largestPeak: from.peak },
        proposal.residual,
        random,
        walkersOf({ walkers }),
      );
      if (Number.isNaN(measured.relative)) return undefined;
      const growth = Number.isFinite(measured.growth) ? measured.growth : 0;
      return {
        ...sampled(own, instant, measured.samples, measured.residuals, measured.norm),
        norm: growth,
        lasting: growth,
        error: proposal.error,
        relative: measured.relative,
        carried: { history: storedHistory(proposal), walkers, peak: Math.max(from.peak, measured.peak || 0) },
      };
    },

    async distance(from, other, tolerance, random) {
      const own = compiledFor(from.labels.length, tolerance);
      const samples = await (await own.measure(instantOf(from), random, walkersOf(from))).at(instantOf(from));
      const here = await own.stepping.galerkin.values(instantOf(from), samples);
      const there = await compiledFor(other.labels.length, tolerance).stepping.galerkin.values(
        instantOf(other),
        samples,
      );
      const { norm, peak } = own.stepping.galerkin.sizeOf(here, samples);
      const gaps = problem.fields.map((_, k) => combine(here[k], [-1], [there[k]]));
      // A solution that passes through zero is measured by a share of its earlier size.
      return Math.sqrt(sumOfSquares(gaps)) / (norm * Math.max(1, (1e-2 * from.peak) / peak)) || 0;
    },
  };
}

/** An implicit stage's damping leaves a residual that no further unit removes, so it yields before the network grows. */
function withLessBias({ method }: Model, from: Trajectory): Trajectory {
  const { history, ratio } = from;
  if (!history || ratio < BIASED_RATIO || method.integrator.type !== "esdirk4") return from;
  return { ...from, history: { ...history, damping: lowerStageDamping(method, history.damping) } };
}

function compile(model: Model): Compiled {
  const stepping = new Stepping(model);
  const terms = stepping.galerkin.equations.map(({ value, weight }) => ({ value, residual: ZERO, weight }));
  return {
    model,
    stepping,
    probe: createResidualProbe(model, stepping.galerkin),
    measure: independentMeasure(model),
    gram: compileSystem(model, terms, coefficientBlocks(model.network.blocks)),
    conservation: createConservation(model),
  };
}
