/**
 * Rewrites a program so that alike operations run as one, along a new first axis. A graph has a node for each
 * coordinate, and launching an operation costs more than its work; afterwards their number hardly grows with d.
 */
import { Program } from "../program.ts";
import type { Value } from "../value.ts";
import { FEWEST_ALIKE, groupBy, type Term, termsOf } from "./kinds.ts";
import { join, memberAxis, rowBatch, select, sharedBatch } from "./members.ts";

/** Values of the new program that equal the outputs. Only the order within long sums changes. */
export function batch(outputs: readonly Value[]): Value[] {
  const roots = termsOf(outputs);
  const needed = new Set(roots);
  for (const term of needed) for (const operand of term.operands) needed.add(operand);
  const batcher = new Batcher();
  for (const members of groupBy([...needed], ({ kind }) => kind).sort(([a], [b]) => a.kind - b.kind)) {
    if (members[0].operands.length > 0) batcher.add(members);
  }
  return roots.map((root) => batcher.single(root));
}

const placeOfLeaf = ({ operation }: Term): number => ("at" in operation ? operation.at : 0);

class Batcher {
  readonly #p = new Program();
  readonly #singles = new Map<Term, Value>();
  /** By kind. */
  readonly #batches = new Map<number, Value>();
  readonly #positions = new Map<Term, number>();

  /** Takes all terms of a kind. */
  add(members: readonly Term[]): void {
    const [first] = members;
    if (members.length < FEWEST_ALIKE) {
      for (const term of members) this.#singles.set(term, this.#computeSingle(term));
      return;
    }
    // In the order of their operands, whose batches can then be used as they are.
    const varying = first.operands.map((_, i) => new Set(members.map(({ operands }) => operands[i])).size);
    const leading = varying.indexOf(Math.max(...varying));
    const ordered = members.toSorted((a, b) => this.#place(a.operands[leading]) - this.#place(b.operands[leading]));
    for (const [position, term] of ordered.entries()) this.#positions.set(term, position);
    const layout = { axes: [memberAxis(members.length), ...first.axes], perSample: first.perSample };
    const operand = (i: number): Value =>
      varying[i] === 1 ? this.single(first.operands[i]) : this.#batchOf(ordered.map(({ operands }) => operands[i]));
    const value =
      first.operation.op === "total"
        ? this.#totals(ordered)
        : this.#apply(
            first,
            varying.map((_, i) => operand(i)),
          );
    this.#batches.set(first.kind, this.#p.broadcast(value, layout));
  }

  single(term: Term): Value {
    const batch = this.#batches.get(term.kind);
    if (batch) return this.#p.reshaped(select(this.#p, batch, [this.#place(term)]), term.axes);
    return this.#singles.get(term) ?? this.#apply(term, []);
  }

  #place(term: Term): number {
    return this.#positions.get(term) ?? placeOfLeaf(term);
  }

  /** The terms are of one kind. */
  #batchOf(terms: readonly Term[]): Value {
    const [{ operation, axes, kind }] = terms;
    const places = terms.map((term) => this.#place(term));
    if (operation.op === "shared") return sharedBatch(this.#p, places, axes);
    if (operation.op === "row") return rowBatch(this.#p, places);
    const batch = this.#batches.get(kind);
    if (batch) return select(this.#p, batch, places);
    const distinct = [...new Set(terms)];
    const joined = join(
      this.#p,
      distinct.map((term) => this.single(term)),
    );
    return select(
      this.#p,
      joined,
      terms.map((term) => distinct.indexOf(term)),
    );
  }

  #computeSingle(term: Term): Value {
    const { operation, operands, axes } = term;
    if (operation.op === "total") return this.#p.reshaped(this.#totals([term]), axes);
    if (operation.op !== "stack")
      return this.#apply(
        term,
        operands.map((operand) => this.single(operand)),
      );
    let run = 0;
    const runs = operands.map((operand, i) => ({ operand, run: operand.kind === operands[i - 1]?.kind ? run : ++run }));
    const parts = groupBy(runs, (one) => one.run).flatMap((group) => {
      const alike = group.map(({ operand }) => operand);
      return alike.length < FEWEST_ALIKE ? alike.map((part) => this.single(part)) : [this.#batchOf(alike)];
    });
    return this.#p.stack(parts);
  }

  #totals(totals: readonly Term[]): Value {
    const [{ operands, axes }] = totals;
    const summands = totals.flatMap((total) => total.operands.toSorted((a, b) => this.#place(a) - this.#place(b)));
    const summed = { name: " summand", size: operands.length };
    const table = this.#p.reshaped(this.#batchOf(summands), [memberAxis(totals.length), summed, ...axes]);
    return this.#p.reduce("sum", table, [summed]);
  }

  /** The term's operation on other operands, which may be batches. */
  #apply(term: Term, [a, b]: readonly Value[]): Value {
    const [p, { operation }] = [this.#p, term];
    switch (operation.op) {
      case "shared":
        return p.shared(operation.at, term.axes);
      case "row":
        return p.blockRow(operation.at);
      case "fill":
        return p.filled(operation.value, term);
      case "clip":
        return p.clip(a, operation.bound);
      case "map":
        return p.map(operation.name, a);
      case "arithmetic":
        return p.arithmetic(operation.name, a, b);
      case "pairwise":
        return p.pairwise(operation.name, a, b);
      case "reduce":
        return p.reduce(operation.name, a, operation.over);
      case "maxOverSamples":
        return p.maxOverSamples(a);
      case "contract":
        return p.contract(a, b);
      case "unlessZero":
      case "atLeast":
        return p[operation.op](a, b);
      case "gather":
        return p.gather(operation.table, a);
      case "view":
        return p.reshaped(a, term.axes);
      default:
        throw new Error(`${operation.op} has no batched form`);
    }
  }
}
