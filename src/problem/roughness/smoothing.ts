/**
 * The derivative of a jump is zero at every point, so a coefficient that jumps under a derivative would lose its
 * interface without a trace. Here each such jump becomes a thin layer before the derivative is taken.
 */
import { plainDerivative } from "../../expression/derivatives.ts";
import { printGraph, printNumber } from "../../expression/print.ts";
import type { Differentiate } from "../../expression/scope.ts";
import type { Node } from "../../graph/node.ts";
import { nodesOfKind, replaceNodes, topologicalOrder } from "../../graph/walk.ts";
import { userTime } from "../clock.ts";
import type { Problem } from "../problem.ts";
import { boxOf, EVERYWHERE, variablesOf } from "../stated.ts";
import type { Line } from "./bisect.ts";
import { acrossSeam, layerAt, type Scales } from "./blend.ts";
import { featuresAlong } from "./features.ts";
import { type Jump, JumpFinder } from "./jumps.ts";
import { leavesOf, type Switch, switchesIn } from "./switches.ts";

export class Smoothing {
  /** For people. */
  readonly notes = new Set<string>();
  readonly warnings = new Set<string>();
  private readonly sharp: Problem;
  private readonly tolerance: number;
  /** Of jumps that were differentiated without a field, as k is in k_x u_x + k u_xx. They hold for the whole equation. */
  private readonly shared = new Map<Node, Node>();
  /** How often a graph has differentiated a layer in space. */
  private readonly orders = new Map<Node, number>();

  /** `sharp` is the problem with its jumps as they were written. */
  constructor(sharp: Problem, tolerance: number) {
    this.sharp = sharp;
    this.tolerance = tolerance;
  }

  readonly differentiate: Differentiate = (operand, variable) => {
    const smooth = this.smoothed(operand, variable === "t" ? 0 : 1 + variable);
    const result = plainDerivative(smooth, variable);
    const earlier = topologicalOrder([operand]).reduce((most, node) => Math.max(most, this.orders.get(node) ?? 0), 0);
    if (variable !== "t" && result.op !== "constant" && (earlier > 0 || smooth !== operand))
      this.orders.set(result, earlier + 1);
    return result;
  };

  /** For the problem that was built with `differentiate`. */
  finish(problem: Problem): Problem {
    const { fields, form } = problem;
    const rhs = replaceNodes(
      fields.map((field) => field.rhs),
      this.shared,
    );
    const order = nodesOfKind(rhs, "field").reduce((most, { along }) => Math.max(most, along.length), 0);
    if ([...this.orders.values()].some((count) => count >= order)) {
      this.warnings.add(
        "A jump stands under the equation's highest derivative, so the solution jumps too. The results are wrong within the layer that smooths it, and the error estimate leaves that out.",
      );
    }
    return {
      ...problem,
      fields: fields.map((field, k) => ({ ...field, rhs: rhs[k] })),
      form: form.type === "fokker-planck" ? { ...form, drift: replaceNodes(form.drift, this.shared) } : form,
    };
  }

  private smoothed(operand: Node, along: number): Node {
    const switches = switchesIn([operand]);
    if (switches.length === 0) return operand;
    const line = this.lineFor(operand, along);
    const finder = new JumpFinder(operand, line);
    const blends = new Map<Node, Node>();
    let example: Jump | undefined;
    for (const source of switches) {
      const leaves = leavesOf(source.level);
      const unknown = leaves.find(({ op }) => op === "field");
      if (unknown) this.checkFreeBoundary(operand, source, { ...line, along: line.variables.indexOf(unknown) });
      const lines = !unknown && leaves.includes(line.variables[along]) ? finder.jumpsAt(source) : [];
      if (lines.length === 0) continue;
      const layer = layerAt(operand, source, lines, line, this.scalesAlong(line));
      for (const [node, blend] of layer.blends) blends.set(node, blend);
      if (layer.blends.size > 0) this.note(source, line, lines[0], layer.width);
      example ??= lines[0][0];
    }
    if (!example) return operand;
    if (nodesOfKind([operand], "field").length === 0) for (const [node, blend] of blends) this.shared.set(node, blend);
    const [smooth] = replaceNodes([operand], blends);
    return this.sharp.domain.periods[along - 1] ? acrossSeam(smooth, line, example, this.scalesAlong(line)) : smooth;
  }

  /** Expressions are in the user's time. Fields and integrals may have any value. */
  private lineFor(operand: Node, along: number): Line {
    const { dimension, domain, time } = this.sharp;
    const [first, last] = [time.start, time.end].map((clock) => userTime(time, clock)).sort((a, b) => a - b);
    const known = variablesOf(dimension);
    const unknowns = leavesOf(operand).filter((leaf) => !known.includes(leaf));
    const box = [...boxOf([first, last], dimension, domain.bounds), ...unknowns.map(() => EVERYWHERE)];
    return { variables: [...known, ...unknowns], box, along };
  }

  /** On all of space, the length is that of the start: a Gaussian varies over ten of its widths. */
  private scalesAlong(line: Line): Scales {
    const { tolerance, sharp } = this;
    if (line.along === 0 || sharp.domain.bounds) return { tolerance, length: Number.POSITIVE_INFINITY };
    const { switches, narrow } = featuresAlong(
      sharp.fields.map(({ initial }) => initial),
      line,
    );
    const ends = [...switches, ...narrow].flat().sort((a, b) => a - b);
    return { tolerance, length: ((ends.at(-1) ?? 0) - (ends[0] ?? 0)) / 10 || 1 };
  }

  private note({ level }: Switch, { variables, along }: Line, jumps: readonly Jump[], width: number): void {
    const name = printGraph(variables[along], this.sharp.dimension, 10);
    const isFixed = leavesOf(level).length === 1 && jumps.length <= 4;
    const place = isFixed
      ? `at ${name} = ${jumps.map(({ point }) => printNumber(point[along])).join(", ")}`
      : `along ${name}`;
    this.notes.add(
      `A jump under a derivative, ${place}, is smoothed over a width of ${Number(width.toPrecision(2))}, which follows from the tolerance.`,
    );
  }

  /** Such a jump moves with the solution, whose scale is not known yet. */
  private checkFreeBoundary(operand: Node, source: Switch, line: Line): void {
    if (new JumpFinder(operand, line).jumpsAt(source).length === 0) return;
    const level = printGraph(source.level, this.sharp.dimension, 60) ?? "its condition";
    this.warnings.add(
      `An expression under a derivative jumps where ${level} changes sign. If that happens, the results are wrong, since the ` +
        "derivative of the jump is lost. Write the switch with tanh(e/w), for a small width w.",
    );
  }
}
