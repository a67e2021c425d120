/** Sorts a program's values into kinds: values of one kind are the same operation on operands of the same kinds. */
import { unionOfAxes } from "../../../graph/node.ts";
import { type Layout, layoutKey, type Operation, type Value, valuesUnder } from "../value.ts";

/** Fewer alike operations than this cost less than gathering their operands does. */
export const FEWEST_ALIKE = 4;

export interface Term extends Layout {
  /** "total" adds up its operands, which are all of one kind. */
  readonly operation: Operation | { readonly op: "total" };
  readonly operands: readonly Term[];
  /** Kinds are numbered after those of their operands. */
  readonly kind: number;
}

type Sign = "add" | "sub";

const signOf = ({ operation }: Value): Sign | undefined =>
  operation.op === "arithmetic" && (operation.name === "add" || operation.name === "sub") ? operation.name : undefined;

/** Views and tables are left out, because each operation makes its own. */
const operandsOf = ({ args }: Value): Value[] =>
  args.flatMap((arg) => (arg.operation.op === "view" ? arg.args : arg.operation.op === "table" ? [] : [arg]));

export function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Item[][] {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item)) ?? [];
    groups.set(keyOf(item), group);
    group.push(item);
  }
  return [...groups.values()];
}

class Terms {
  readonly #kinds = new Map<string, number>();

  make(operation: Term["operation"], given: readonly Term[], { axes, perSample }: Layout, identity = ""): Term {
    const commutes = operation.op === "arithmetic" && (operation.name === "add" || operation.name === "mul");
    const operands = commutes ? given.toSorted((a, b) => a.kind - b.kind) : given;
    const name = operation.op === "shared" || operation.op === "row" ? operation.op : Object.values(operation);
    const key = `${name}|${operands.map(({ kind }) => kind)}|${layoutKey({ axes, perSample })}|${identity}`;
    const kind = this.#kinds.get(key) ?? this.#kinds.size;
    this.#kinds.set(key, kind);
    return { operation, operands, axes, perSample, kind };
  }

  /** A chain of additions, with one total for each large group of alike terms; undefined if there is no such group. */
  regroup(summands: readonly { sign: Sign; term: Term }[]): Term | undefined {
    const groups = groupBy(summands, ({ sign, term }) => `${sign} ${term.kind}`);
    if (groups.every((group) => group.length < FEWEST_ALIKE)) return undefined;
    const total = (group: typeof summands): Term =>
      this.make(
        { op: "total" },
        group.map(({ term }) => term),
        group[0].term,
      );
    const parts = groups
      .flatMap((group) => (group.length < FEWEST_ALIKE ? group : [{ sign: group[0].sign, term: total(group) }]))
      .sort((a, b) => Number(a.sign === "sub") - Number(b.sign === "sub") || a.term.kind - b.term.kind);
    return parts.slice(1).reduce((sum, { sign, term }) => {
      const layout = { axes: unionOfAxes(sum.axes, term.axes), perSample: sum.perSample || term.perSample };
      return this.make({ op: "arithmetic", name: sign }, [sum, term], layout);
    }, parts[0].term);
  }
}

/** The terms of a sum, through the partial sums that nothing else reads. The first is always added. */
function summandsOf(root: Value, isPartial: (value: Value) => boolean): { sign: Sign; value: Value }[] {
  const summands: { sign: Sign; value: Value }[] = [];
  const pending: typeof summands = [{ sign: "add", value: root }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { sign, value } = next;
    const [left, right] = operandsOf(value);
    if (value !== root && !isPartial(value)) summands.push(next);
    else pending.push({ sign: sign === signOf(value) ? "add" : "sub", value: right }, { sign, value: left });
  }
  return summands;
}

export function termsOf(outputs: readonly Value[]): Term[] {
  const values = valuesUnder(outputs).filter((value) => value.operation.op !== "view" || outputs.includes(value));
  const readers = new Map<Value, Value[]>();
  for (const value of values) {
    for (const operand of operandsOf(value)) readers.set(operand, [...(readers.get(operand)?.slice(-1) ?? []), value]);
  }
  const isPartial = (value: Value): boolean => {
    const [reader, another] = readers.get(value) ?? [];
    return Boolean(signOf(value) && reader && !another && signOf(reader) && !outputs.includes(value));
  };

  const terms = new Terms();
  const known = new Map<Value, Term>();
  const termOf = (value: Value): Term => known.get(value) as Term;
  for (const value of values) {
    const { operation, index } = value;
    const operands = operandsOf(value);
    const summands = signOf(value) && !isPartial(value) ? summandsOf(value, isPartial) : [];
    // Products are alike only if they share their matrix, and what makes an output is never batched.
    const identity =
      operation.op === "contract" ? operands[0].index : ["stack", "view"].includes(operation.op) && index;
    const regrouped = terms.regroup(summands.map(({ sign, value }) => ({ sign, term: termOf(value) })));
    known.set(value, regrouped ?? terms.make(operation, operands.map(termOf), value, String(identity)));
  }
  return outputs.map(termOf);
}
