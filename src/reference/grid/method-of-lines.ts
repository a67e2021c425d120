/**
 * The equation on a mesh, as the system M y' = f(t, y) with the fields one after another in y. M is the identity but
 * for a zero in each row that states a boundary condition. The cut ends of an unbounded domain keep their values.
 */
import { BandedMatrix } from "../../maths/banded.ts";
import type { Scheme, Sweep } from "../../maths/extrapolation.ts";
import { concatenate, splitEvenly } from "../../maths/sample-statistics.ts";
import type { Monitor } from "../../support/monitor.ts";
import type { Evaluate } from "../profile.ts";
import { conditionsInForce, type Equation, type Row, type Term } from "./equation.ts";
import { type Difference, differenceOn, differentiate, type Mesh, REACH } from "./mesh.ts";

/** The linearly implicit Euler method, (M − h J) Δy = h f(t + h, y), which extrapolation takes to order seven. */
export class MethodOfLines implements Scheme {
  readonly substeps = [1, 2, 3, 4, 5, 6, 7];
  readonly power = 1;
  private readonly equation: Equation;
  private readonly mesh: Mesh;
  private readonly monitor: Monitor;
  private readonly fields: number;
  /** Nodes at each end that keep their values. */
  private readonly margin: number;
  /** By order. */
  private readonly differences: Difference[];
  /** Where each entry of y stands in the matrices. */
  private readonly places: Int32Array;
  private readonly jacobian: BandedMatrix;
  private readonly system: BandedMatrix;
  private conditions: Row[] = [];

  constructor(equation: Equation, mesh: Mesh, fields: number, monitor: Monitor) {
    this.equation = equation;
    this.mesh = mesh;
    this.monitor = monitor;
    this.fields = fields;
    this.margin = mesh.type === "unbounded" ? REACH : 0;
    const highest = Math.max(1, ...equation.terms.map(({ order }) => order));
    this.differences = Array.from({ length: highest + 1 }, (_, order) => differenceOn(mesh, order));
    const n = mesh.x.length;
    // Folding a ring (first, last, second, ...) keeps neighbours close, and so the matrix banded.
    const rank = (i: number): number => (mesh.type === "periodic" ? Math.min(2 * i, 2 * (n - 1 - i) + 1) : i);
    this.places = new Int32Array(fields * n).map((_, k) => rank(k % n) * fields + Math.floor(k / n));
    const reach = (mesh.type === "unbounded" ? REACH + 1 : mesh.width) * fields - 1;
    this.jacobian = new BandedMatrix(fields * n, reach);
    this.system = new BandedMatrix(fields * n, reach);
  }

  async startAt(t: number, start: Float64Array): Promise<Sweep> {
    await this.linearise(t, start);
    const { places, system } = this;
    const change = new Float64Array(start.length);
    return async (length, count) => {
      const h = length / count;
      this.factor(h);
      const y = start.slice();
      for (let k = 1; k <= count; k++) {
        const slope = await this.slope(t + k * h, y);
        for (let s = 0; s < y.length; s++) change[places[s]] = slope[s];
        system.solve(change);
        for (let s = 0; s < y.length; s++) y[s] += change[places[s]];
      }
      await this.monitor.pulse();
      return y;
    };
  }

  private termValues(y: Float64Array): Record<string, Float64Array> {
    const values = splitEvenly(y, this.fields);
    const entries = this.equation.terms.map(({ name, field, order }) => [
      name,
      order === 0 ? values[field] : differentiate(this.differences[order], values[field]),
    ]);
    return Object.fromEntries(entries);
  }

  private async slope(t: number, y: Float64Array): Promise<Float64Array> {
    const { equation, mesh, margin } = this;
    const n = mesh.x.length;
    const columns = this.termValues(y);
    const slopes = await equation.rhs.values([mesh.x], t, { columns });
    for (const slope of slopes) slope.fill(0, 0, margin).fill(0, n - margin);
    const defects = await this.atEnds(equation.defects.values, t, columns);
    for (const [k, { index, field, node }] of this.conditions.entries()) slopes[field][node] = defects[index][k];
    return concatenate(slopes);
  }

  /** One sample for each condition in force, at its end. */
  private async atEnds(evaluate: Evaluate, t: number, terms: Record<string, Float64Array>): Promise<Float64Array[]> {
    if (this.conditions.length === 0) return [];
    const pick = (values: Float64Array): Float64Array => Float64Array.from(this.conditions, ({ end }) => values[end]);
    const columns = Object.fromEntries(Object.entries(terms).map(([name, values]) => [name, pick(values)]));
    return evaluate([pick(this.mesh.x)], t, { columns });
  }

  private async linearise(t: number, y: Float64Array): Promise<void> {
    const { equation, mesh, margin } = this;
    const { terms } = equation;
    const n = mesh.x.length;
    const columns = this.termValues(y);
    const sensitivities = terms.length ? await equation.rhs.sensitivities([mesh.x], t, { columns }) : [];
    this.conditions = conditionsInForce(equation, sensitivities, n);
    this.jacobian.entries.fill(0);
    for (const [k, factors] of sensitivities.entries()) {
      const field = Math.floor(k / terms.length);
      for (const condition of this.conditions) if (condition.field === field) factors[condition.node] = 0;
      for (let i = margin; i < n - margin; i++) this.addStencil(field * n + i, terms[k % terms.length], i, factors[i]);
    }
    const slopes = await this.atEnds(equation.defects.sensitivities, t, columns);
    for (const [k, { index, field, node, end }] of this.conditions.entries())
      for (const [j, term] of terms.entries())
        this.addStencil(field * n + node, term, end, slopes[index * terms.length + j][k]);
  }

  /** Adds a term at a node to the row of one entry of y. */
  private addStencil(entry: number, { field, order }: Term, node: number, factor: number): void {
    // The scheme keeps its order with any Jacobian, so an infinite slope, as of √u at zero, can be left out.
    if (!Number.isFinite(factor)) return;
    const { jacobian, places } = this;
    const { width, nodes, weights } = this.differences[order];
    const n = this.mesh.x.length;
    const row = jacobian.indexOf(places[entry], 0);
    for (let k = node * width; k < (node + 1) * width; k++)
      jacobian.entries[row + places[field * n + nodes[k]]] += factor * weights[k];
  }

  /** M / h − J. */
  private factor(h: number): void {
    const { system, places, mesh } = this;
    const [target, source] = [system.entries, this.jacobian.entries];
    for (let k = 0; k < target.length; k++) target[k] = -source[k];
    const constrained = this.conditions.map(({ field, node }) => places[field * mesh.x.length + node]);
    for (let row = 0; row < system.size; row++)
      if (!constrained.includes(row)) target[system.indexOf(row, row)] += 1 / h;
    system.factor();
  }
}
