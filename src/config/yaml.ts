/** YAML to plain data that remembers where each value was written. Aliases and merge keys are resolved, within limits. */
import { isAlias, isMap, isScalar, isSeq, type ParsedNode, parseDocument, type Scalar, type YAMLMap } from "yaml";
import { LIMITS } from "../support/limits.ts";
import { isMapping } from "./values.ts";
import { diagnose, QUOTE_HINT, YamlFault } from "./yaml-faults.ts";
import { checkSize, DEEPEST_NESTING, tooDeep } from "./yaml-size.ts";

export interface Located {
  readonly value: unknown;
  /** Offsets in the text. */
  readonly start: number;
  readonly end: number;
  readonly keyStart?: number;
  readonly children?: ReadonlyMap<string, Located>;
}

/** Throws a YamlFault. */
export function readYaml(text: string): Located {
  checkSize(text);
  // The library's check for duplicate keys takes quadratic time.
  const document = parseDocument(text, { schema: "core", merge: false, uniqueKeys: false, prettyErrors: false });
  const [error] = [...document.errors, ...document.warnings.filter(({ code }) => code === "TAG_RESOLVE_FAILED")];
  if (error) throw diagnose(error, text);
  return new Reader(text).read(document.contents, 0, 0);
}

interface Anchor {
  readonly located: Located;
  /** What one more use of it adds, the aliases within it included. */
  readonly aliases: number;
  readonly characters: number;
}

class Reader {
  private readonly text: string;
  private readonly anchors = new Map<string, Anchor>();
  private aliases = 0;
  private repeated = 0;

  constructor(text: string) {
    this.text = text;
  }

  read(node: ParsedNode | null, depth: number, fallbackOffset: number): Located {
    if (!node) return { value: null, start: fallbackOffset, end: fallbackOffset };
    const [start, end] = node.range;
    if (depth > DEEPEST_NESTING) throw tooDeep(start);
    if (isAlias(node)) return this.follow(node.source, start);
    const { aliases, repeated } = this;
    const located: Located = { start, end, ...this.readContent(node, depth) };
    if (node.anchor) {
      const characters = end - start + this.repeated - repeated;
      this.anchors.set(node.anchor, { located, aliases: this.aliases - aliases, characters });
    }
    return located;
  }

  private readContent(node: ParsedNode, depth: number): Pick<Located, "value" | "children"> {
    if (isMap(node)) {
      const children = this.readPairs(node, depth);
      return { value: Object.fromEntries(Array.from(children, ([key, { value }]) => [key, value])), children };
    }
    // A value that was left blank is not a null: taking `diffusion:` for no diffusion would hide a slip.
    if (!isSeq(node)) return { value: (node as Scalar).source === "" ? "" : (node as Scalar).value };
    if (node.flow) node.items.forEach(this.refuseSplit, this);
    const items = node.items.map((item) => this.read(item, depth + 1, node.range[0]));
    return { value: items.map(({ value }) => value), children: new Map(items.map((item, k) => [String(k), item])) };
  }

  private readPairs(map: YAMLMap.Parsed, depth: number): Map<string, Located> {
    const own = new Map<string, Located>();
    const merged: Located[] = [];
    for (const pair of map.items) {
      const { value: name, start: keyStart, end } = this.read(pair.key, depth + 1, map.range[0]);
      if (typeof name === "object" || name === "__proto__") throw new YamlFault("a key must be a plain name", keyStart);
      const key = isScalar(pair.key) ? String(pair.key.source) : String(name);
      if (map.flow) this.refuseSplit(pair.value);
      if (map.flow && !pair.value) throw this.keyAlone(key, keyStart);
      const child = this.read(pair.value, depth + 1, end);
      const first = own.get(key);
      if (first) throw this.duplicate(key, first, keyStart);
      if (key === "<<") merged.push(child);
      else own.set(key, { ...child, keyStart });
    }
    for (const source of merged.flatMap(mappingsIn)) {
      for (const [key, child] of source.children ?? []) if (!own.has(key)) own.set(key, child);
    }
    return own;
  }

  private follow(name: string, offset: number): Located {
    const anchor = this.anchors.get(name);
    if (!anchor) {
      throw new YamlFault(`*${name} is an alias, but no anchor &${name} is complete before it`, offset);
    }
    this.aliases += 1 + anchor.aliases;
    this.repeated += anchor.characters;
    if (this.aliases > LIMITS.aliasExpansion || this.repeated > LIMITS.configBytes) {
      const limit = `${LIMITS.aliasExpansion} copies or ${LIMITS.configBytes} characters`;
      throw new YamlFault(`aliases expand beyond the limit of ${limit}`, offset);
    }
    return anchor.located;
  }

  /** In [ ] or { }, YAML cuts diff(u, x) at the comma without complaint. */
  private refuseSplit(node: ParsedNode | null): void {
    if (!isScalar(node) || node.type !== "PLAIN" || !/^\s*,/.test(this.text.slice(node.range[1]))) return;
    if (node.source.split("(").length <= node.source.split(")").length) return;
    throw new YamlFault(
      "YAML ends the value at this comma, with a round bracket still open",
      node.range[1],
      QUOTE_HINT,
    );
  }

  private keyAlone(key: string, offset: number): YamlFault {
    if (/^\d,\d/.test(this.text.slice(offset - 2, offset + 1))) {
      const hint = "Write a decimal point, not a decimal comma, and no thousands separators: 0.5, 1000.";
      return new YamlFault("a number cannot hold a comma", offset - 1, hint);
    }
    return new YamlFault(`"${key}" has no value`, offset, "Write key: value, with a space after the colon.");
  }

  private duplicate(key: string, first: Located, offset: number): YamlFault {
    const line = this.text.slice(0, first.keyStart).split("\n").length;
    return new YamlFault(`duplicate key "${key}"`, offset, `It is also on line ${line}. Keep one of the two.`);
  }
}

function mappingsIn(merged: Located): Located[] {
  const sources = Array.isArray(merged.value) ? [...(merged.children?.values() ?? [])] : [merged];
  if (sources.every(({ value }) => isMapping(value))) return sources;
  throw new YamlFault("only mappings can be merged with <<", merged.start);
}
