/** Linear fits of frozen units: to the initial condition, or to another network. */
import { column, mul, sub } from "../../../graph/build.ts";
import { type Inputs, interpret } from "../../../graph/interpret.ts";
import type { Random } from "../../../maths/random.ts";
import { euclideanNorm, total } from "../../../maths/sample-statistics.ts";
import { combine, times } from "../../../maths/vector.ts";
import { notFinite, undefinedStart } from "../../advice.ts";
import { WEIGHT, withNetwork } from "../../galerkin/equations.ts";
import type { Mesh } from "../../galerkin/mesh.ts";
import type { LocalAssembler, LocalEvaluator } from "../../linear/local.ts";
import type { LinearSystem } from "../../linear/system.ts";
import type { Sized } from "../../network/network.ts";
import { FLAT, variationOf } from "../scales.ts";
import { type Approximation, type Fitting, type Lattices, sizedOf } from "../scheme.ts";
import type { Trajectory } from "../state.ts";
import type { Basis } from "./basis.ts";
import { lastingParts } from "./decay.ts";
import { ridgeSolver } from "./ridge.ts";

/** The share of the tolerance to which an iterative solve goes. */
const NEGLIGIBLE = 0.01;

const goalName = (equation: number): string => `goal${equation}`;

interface Fit extends Approximation {
  /** By field, and not relative. */
  readonly misfits: readonly number[];
}

export class Fitter {
  private readonly basis: Basis;
  /** From the start to the first saved time. */
  private readonly interval: number;
  private readonly misfit: LocalAssembler;
  private readonly values: LocalEvaluator;
  private readonly examine: LocalEvaluator;

  constructor(basis: Basis, interval: number) {
    const { model, interior } = basis;
    const equations = basis.equations.map(({ value, affine = value, weight }) => ({ value: affine, weight }));
    const misfits = equations.map(({ value }, e) => sub(column(goalName(e)), value));
    [this.basis, this.interval] = [basis, interval];
    this.misfit = basis.assembler(equations.map(({ value, weight }, e) => ({ value, residual: misfits[e], weight })));
    this.values = basis.evaluator(equations.map(({ value }) => value));
    this.examine = basis.evaluator([
      ...interior.map(({ rhs, weight }) => mul(weight, rhs)),
      ...withNetwork(
        model,
        basis.terms.map(({ size }) => size),
      ),
      ...equations.map(({ weight }, e) => mul(weight, misfits[e])),
    ]);
  }

  async fit(from: Sized, { region, goal, driven = [] }: Fitting, tolerance: number, random: Random): Promise<Fit> {
    const { basis } = this;
    const { terms } = basis;
    const { problem } = basis.model;
    const fields = problem.fields.length;
    const t = goal?.t ?? problem.time.start;
    const mesh = basis.mesher.mesh(from, { tolerance, region, search: true, span: [t, t] }, random);
    const goals = goal ? await this.valuesOn(mesh, goal.of, sizedOf(goal.of), tolerance) : this.initialOn(mesh);
    const weight = mesh.samples.columns[WEIGHT];
    const sizeOf = (values: Float64Array): number => variationOf(times(values, weight), weight);
    const goalNorms = goals.map(sizeOf);
    // A flat start varies after all where a boundary contradicts it, which shows in the fit so far.
    // Before the first one, U is just the boundary's lift, which may be far from the start.
    const isFitted = from.theta.subarray(0, fields * from.units).some(Boolean);
    const present = isFitted
      ? await this.values(basis.inputs(mesh, { t, theta: from.theta }, []), mesh.incidence)
      : goals;
    const norms = goalNorms
      .slice(0, fields)
      .map((norm, k) => (norm > 0 ? Math.max(norm, Math.min(sizeOf(present[k]), norm / FLAT)) : norm));
    if (!norms.every(Number.isFinite)) throw undefinedStart();
    for (const [k, size] of driven.entries()) norms[k] = goal ? Math.max(norms[k], size) : norms[k] || size;
    const weights = basis
      .scalesOf(
        t,
        norms,
        norms.map(() => 0),
        goal?.of.scales,
      )
      .current.slice();
    // A velocity that starts at rest will be as large as the energy that it is about to take up.
    for (const [e, { field }] of basis.equations.entries()) weights[field] = Math.max(weights[field], goalNorms[e]);
    const { system, thetas, inputsAt } = await this.solve(mesh, t, from.theta, weights, [goals], tolerance);

    const results = await this.examine(await basis.withIntegrals(inputsAt(thetas[0], goals), mesh), mesh.incidence);
    const rates = results.splice(0, fields).map((values, k) => euclideanNorm(values) * weights[k] || 0);
    const sizes = results.splice(0, terms.length);
    const { parts, wavenumbers, spread } = lastingParts(mesh, fields, results, [], [], { decay: 0, phase: 0 });
    const left = lastingParts(mesh, fields, results, terms, sizes, {
      decay: this.interval,
      phase: this.interval,
      isLayer: true,
    });
    const [square, lastingSquare] = [total(parts), total(left.parts)];
    return {
      units: from.units,
      theta: thetas[0],
      scales: basis.scalesOf(t, norms, rates, goal?.of.scales),
      rate: Math.max(...rates.map((rate, k) => (norms[k] > 0 ? rate / weights[k] : 0))),
      norm: Math.sqrt(square),
      lasting: Math.sqrt(lastingSquare),
      points: mesh.points,
      // The misfit at a jump must not draw all units away from the little that lasts.
      parts: combine(parts, [square / lastingSquare || 0], [left.parts]),
      discounts: left.discounts,
      wavenumbers,
      spread,
      gram: system.inverseBlock && (async () => system),
      misfits: weights.map((scale, k) => scale * euclideanNorm(results[k])),
    };
  }

  /** U is affine in the coefficients, so their rates carry over as a second set of coefficients would. */
  readonly transfer: Lattices["transfer"] = async (from, to, tolerance, random) => {
    const source = sizedOf(from);
    const mesh = this.basis.mesher.mesh(to, { tolerance, span: [from.t, from.t] }, random);
    const moving = source.theta.slice();
    moving.set(from.history?.rate ?? []);
    const goals = [
      await this.valuesOn(mesh, from, source, tolerance),
      await this.valuesOn(mesh, from, { ...source, theta: moving }, tolerance),
    ];
    const { system, thetas, inputsAt } = await this.solve(
      mesh,
      from.t,
      to.theta,
      from.scales.current,
      goals,
      tolerance,
    );
    const { targetSquare } = await this.misfit.project(inputsAt(thetas[0], goals[0]), mesh.incidence);
    return { theta: thetas[0], rate: thetas[1].subarray(0, system.vector.length), error: Math.sqrt(targetSquare) };
  };

  /** Users' formulas may overflow or cancel in a GPU's float32, so the initial condition is evaluated on the host. */
  private initialOn({ samples }: Mesh): Float64Array[] {
    const weight = samples.columns[WEIGHT];
    const goals = interpret(
      this.basis.equations.map(({ initial }) => initial),
      samples,
    );
    return goals.map((values) => values.map((value, s) => (weight[s] === 0 ? 0 : value)));
  }

  private valuesOn(mesh: Mesh, { t, scales }: Trajectory, of: Sized, tolerance: number): Promise<Float64Array[]> {
    const inputs = this.basis.inputs(mesh, { t, theta: of.theta }, scales.current);
    return this.values(inputs, this.basis.mesher.incidenceFor(mesh, of, tolerance));
  }

  /** For each set of goals. A second pass refines away what the normal equations lose to rounding. */
  private async solve(
    mesh: Mesh,
    t: number,
    start: Float64Array,
    scales: readonly number[],
    goalSets: readonly Float64Array[][],
    tolerance: number,
  ): Promise<{
    system: LinearSystem;
    thetas: Float64Array[];
    inputsAt(theta: Float64Array, goals: Float64Array[]): Inputs;
  }> {
    const { problem, backend } = this.basis.model;
    const inputsAt = (theta: Float64Array, goals: Float64Array[]): Inputs =>
      this.basis.inputs(mesh, { t, theta }, scales, {
        columns: Object.fromEntries(goals.map((values, e) => [goalName(e), values])),
      });
    const system = await this.misfit.assemble(inputsAt(start, goalSets[0]), mesh.incidence);
    // On a large background, what is fitted is many times its scale.
    const weight = mesh.samples.columns[WEIGHT];
    const sizes = scales.map((scale, k) => euclideanNorm(times(goalSets[0][k], weight)) / scale);
    const correct = ridgeSolver(system, Math.max(1, ...sizes) / tolerance, NEGLIGIBLE * tolerance, backend.epsilon);
    if (!correct) throw notFinite(problem.time, t);
    const thetas: Float64Array[] = [];
    for (const goals of goalSets) {
      let theta = start;
      for (let pass = 0; pass < 2; pass++) {
        const { vector } = await this.misfit.project(inputsAt(theta, goals), mesh.incidence);
        theta = combine(theta, [1], [(await correct(vector, theta)).change]);
      }
      thetas.push(theta);
    }
    return { system, thetas, inputsAt };
  }
}
