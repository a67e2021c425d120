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
import type { Scales } from "./blend.ts";
import { featuresAlong } from "./features.ts";
import { JumpFinder } from "./jumps.ts";
import { smoothed } from "./operand.ts";
import { leavesOf, type Switch, switchesThatMayJump } from "./switches.ts";

export class Smoothing {
  readonly warnings = new Set<string>();
  /** The width of each layer, by its place in words. */
  private readonly layers = new Map<string, number>();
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

  get notes(): string[] {
    if (this.layers.size === 0) return [];
    const places = [...this.layers.keys()];
    const listed =
      places.length > 4 ? `${places.slice(0, 3).join(", ")} and ${places.length - 3} more` : places.join(", ");
    const width = Number(Math.max(...this.layers.values()).toPrecision(2));
    return [
      `Jumps under a derivative (${listed}) are smoothed over a width of at most ${width}, which follows from the tolerance.`,
    ];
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
    const switches = switchesThatMayJump(operand);
    if (switches.length === 0) return operand;
    const line = this.lineFor(operand, along);
    const fixed = switches.filter((source) => !this.checkFreeBoundary(operand, source, line));
    const isPeriodic = this.sharp.domain.periods[along - 1] !== undefined;
    const result = smoothed(operand, fixed, line, () => this.scalesAlong(line), isPeriodic);
    if (!result) return operand;
    const name = printGraph(line.variables[along], this.sharp.dimension, 10);
    for (const { position, width } of result.layers) {
      this.layers.set(position === undefined ? `along ${name}` : `at ${name} = ${printNumber(position)}`, width);
    }
    if (result.isPartial) {
      this.warnings.add(
        `A jump under a derivative along ${name} could not be smoothed, so its interface is lost and the results are wrong. Write its condition without mod, floor or another switch inside.`,
      );
    }
    if (nodesOfKind([operand], "field").length === 0)
      for (const [node, blend] of result.replaced) this.shared.set(node, blend);
    return result.smooth;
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

  /** Whether the switch holds a field. Such a jump moves with the solution, whose scale is not known yet. */
  private checkFreeBoundary(operand: Node, source: Switch, line: Line): boolean {
    const [unknown] = nodesOfKind([source.level], "field");
    if (!unknown) return false;
    if (new JumpFinder(operand, { ...line, along: line.variables.indexOf(unknown) }).jumpsAt(source).length === 0)
      return true;
    const level = printGraph(source.level, this.sharp.dimension, 60) ?? "its condition";
    this.warnings.add(
      `An expression under a derivative jumps where ${level} changes sign. If that happens, the results are wrong, since the ` +
        "derivative of the jump is lost. Write the switch with tanh(e/w), for a small width w.",
    );
    return true;
  }
}
