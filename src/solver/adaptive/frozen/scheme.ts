/**
 * The scheme for up to three dimensions. Gaussian units stand still between the changes of the network, so every fit
 * and stage is a linear problem or nearly one. Moving units need fewer parameters, but far more steps.
 */
import { mul, ZERO } from "../../../graph/build.ts";
import type { Mixture } from "../../../maths/mixture.ts";
import type { Random } from "../../../maths/random.ts";
import { euclideanNorm } from "../../../maths/sample-statistics.ts";
import { combine } from "../../../maths/vector.ts";
import type { Bounds } from "../../../problem/problem.ts";
import { InputError } from "../../../support/errors.ts";
import { scattered } from "../../fit/placement.ts";
import { startingFromSource } from "../../fit/source.ts";
import { surveyInitial } from "../../fit/survey.ts";
import { createConservation } from "../../integrals/conserve.ts";
import { createModel, type Model } from "../../model.ts";
import type { Sized } from "../../network/network.ts";
import type { Task } from "../../strategy.ts";
import { type AdaptiveMethod, methodOfSize } from "../defaults.ts";
import { type Scheme, sizedOf } from "../scheme.ts";
import { stepTolerance } from "../tolerances.ts";
import { Basis } from "./basis.ts";
import { Fitter } from "./fitter.ts";
import { latticeLike, latticeOf } from "./lattice.ts";
import { frozenStepper } from "./stepper.ts";

/** By dimension: the units of the first lattice along each side. */
const FIRST_SIDE = [10, 6, 4];

export function frozenScheme(task: Task, method: AdaptiveMethod): Scheme {
  const { problem, times } = task;
  const { domain, dimension: d, fields } = problem;
  const request = { ...method, integrator: { type: "esdirk4" as const, ...method.integrator } };
  const model = createModel(problem, methodOfSize(problem, request, 2, method.tolerance), task);
  const basis = new Basis(model, method.tolerance);
  const { mesher } = basis;
  const fitter = new Fitter(basis, times[1] - times[0]);
  const values = basis.evaluator(basis.interior.map(({ value, weight }) => mul(weight, value)));
  const conservation = createConservation(model);
  const integratorOf: Scheme["integratorOf"] = (_, tolerance) => ({
    rtol: stepTolerance(tolerance),
    ...request.integrator,
  });
  let sources: Promise<Bounds | undefined> | undefined;

  function placed(units: Mixture, random: Random): Sized {
    const theta = mesher.networkOf(units.length).guess({ units, region: { lower: [], upper: [] } }, random);
    return { units: units.length, theta: theta.fill(0, 0, fields.length * units.length) };
  }

  return {
    moves: false,
    batch: 12,
    networkOf: mesher.networkOf,
    integratorOf,
    conservation: () => conservation,
    assemblies: () => model.kernels.assemblies,
    dispose: () => model.kernels.dispose(),
    fit: (from, fitting, tolerance, random) => fitter.fit(from, fitting, tolerance, random),
    step: frozenStepper(basis, times, integratorOf, async (tolerance) => {
      sources ??= regionOfSources(model);
      return { tolerance, region: await sources, samples: method.sampler?.samples };
    }),
    lattices: domain.bounds && {
      usesGrid: (units) => mesher.usesGrid(units),
      isOnGrid: (sized) => mesher.linesOf(sized) !== undefined,
      like: (sized, size, wavenumbers, random) =>
        placed(latticeLike(mesher.supportOf(sized), domain, size, wavenumbers, random), random),
      transfer: fitter.transfer,
    },

    async start(tolerance, random, memo) {
      if (domain.bounds) {
        const first = {
          ...placed(latticeOf(domain, Array(d).fill(FIRST_SIDE[d - 1]), random), random),
          region: domain.bounds,
        };
        if (domain.faces.length === 0 || fields.every(({ initial }) => initial !== ZERO)) return first;
        // Where boundary data contradict a start at zero, a coarse fit leaves a layer like the one that is about to form.
        return { ...first, driven: (await fitter.fit(first, first, tolerance, random)).misfits };
      }
      const surveyed = (fields.every(({ initial }) => initial === ZERO) && startingFromSource(problem)) || problem;
      const { lumps, region } = await surveyInitial({ ...model, problem: surveyed }, memo.part("survey"));
      const given = fields.flatMap(({ initialMixture }) => initialMixture ?? []);
      return { ...placed([...given, ...scattered(lumps, 4 * d * lumps.length, random)], random), region };
    },

    async distance(from, other, tolerance, random) {
      const [own, theirs] = [sizedOf(from), sizedOf(other)];
      const mesh = mesher.mesh(own, { tolerance, span: [from.t, from.t] }, random);
      const inputsAt = (t: number, { theta }: Sized) => basis.inputs(mesh, { t, theta }, from.scales.current);
      const here = await values(inputsAt(from.t, own), mesh.incidence);
      const there = await values(inputsAt(other.t, theirs), mesher.incidenceFor(mesh, theirs, tolerance));
      return Math.max(...here.map((field, k) => euclideanNorm(combine(field, [-1], [there[k]]))));
    },
  };
}

/** On all of space, a source acts whether or not a unit is near. One that does not decay is seen anyway. */
async function regionOfSources(model: Model): Promise<Bounds | undefined> {
  const problem = model.problem.domain.bounds ? undefined : startingFromSource(model.problem);
  try {
    return problem && (await surveyInitial({ ...model, problem })).region;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
