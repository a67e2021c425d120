/** Reads `--vary key.path=a,b,c` and forms every combination. */
import { InputError } from "../support/errors.ts";

const MOST_MEMBERS = 10_000;

export interface Setting {
  readonly key: string;
  /** YAML, as typed. */
  readonly value: string;
}

/** A quoted value, or any one character. An apostrophe inside a word opens no quote. */
const TOKEN = /(?<=^|[\s,[{:])(?:"(?:\\.|[^"\\])*"|'(?:''|[^'])*')|./gs;

/** Splits at the commas that lie outside brackets, parentheses, braces and quotes. */
export function splitValues(list: string): string[] | undefined {
  const values = [""];
  let depth = 0;
  for (const [token] of list.matchAll(TOKEN)) {
    if ("([{".includes(token)) depth++;
    if (")]}".includes(token) && --depth < 0) return undefined;
    if (token === "," && depth === 0) values.push("");
    else values[values.length - 1] += token;
  }
  return depth === 0 ? values.map((value) => value.trim()) : undefined;
}

function readAxis(argument: string): Setting[] {
  const refuse = (cause: string): InputError =>
    new InputError(`--vary ${argument}: ${cause}`, { hint: "Write it as in --vary network.units=10,20,40." });
  const [, key, list] = /^\s*([^=]*[^=\s])\s*=(.*)$/s.exec(argument) ?? [];
  if (key === undefined) throw refuse("expected a key, = and a list of values");
  const values = splitValues(list);
  if (!values) throw refuse("the brackets do not match");
  if (values.includes("")) throw refuse("a value is empty");
  const twice = values.find((value, index) => values.indexOf(value) < index);
  if (twice !== undefined) throw refuse(`${twice} is listed twice`);
  return values.map((value) => ({ key, value }));
}

/** The last list varies fastest. */
export function combinations(vary: readonly string[]): Setting[][] {
  const axes = vary.map(readAxis);
  const keys = axes.map(([{ key }]) => key);
  const twice = keys.find((key, index) => keys.indexOf(key) < index);
  if (twice !== undefined)
    throw new InputError(`--vary names ${twice} twice`, { hint: "Join its values in one list." });
  const count = axes.reduce((product, axis) => product * axis.length, 1);
  if (count > MOST_MEMBERS) throw new InputError(`the sweep has ${count} members, above the limit of ${MOST_MEMBERS}`);
  return axes.reduce<Setting[][]>((rows, axis) => rows.flatMap((row) => axis.map((one) => [...row, one])), [[]]);
}
