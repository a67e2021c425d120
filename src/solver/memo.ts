/** Results so far of the work before the first step. After a stop, that work runs again and skips what is noted here. */

export type StoredMemo = Readonly<Record<string, string>>;

/** JSON has neither typed arrays nor infinities. */
function encode(_: string, value: unknown): unknown {
  if (value instanceof Float64Array) return { doubles: [...value] };
  return typeof value === "number" && !Number.isFinite(value) ? { double: String(value) } : value;
}

function decode(_: string, value: { doubles?: number[]; double?: string } | null): unknown {
  if (value?.doubles) return Float64Array.from(value.doubles);
  return value?.double ? Number(value.double) : value;
}

/** Values are plain data, and must not change once they are noted. */
export class Memo {
  private readonly values: Map<string, unknown>;
  private readonly name: string;

  constructor(values: Map<string, unknown> = new Map(), name = "") {
    this.values = values;
    this.name = name;
  }

  static restore(stored: StoredMemo = {}): Memo {
    return new Memo(new Map(Object.entries(stored).map(([name, text]) => [name, JSON.parse(text, decode)])));
  }

  stored(): StoredMemo {
    return Object.fromEntries([...this.values].map(([name, value]) => [name, JSON.stringify(value, encode)]));
  }

  /** The memo of a part of the work. */
  part(...names: (string | number)[]): Memo {
    return new Memo(this.values, `${this.name}${names.join("/")}/`);
  }

  recall<Value>(): Value | undefined {
    return this.values.get(this.name) as Value | undefined;
  }

  note<Value>(value: Value): Value {
    this.values.set(this.name, value);
    return value;
  }

  /** Computes a result unless it is known. It then replaces the notes that were made on the way. */
  async once<Value>(compute: (memo: Memo) => Promise<Value>): Promise<Value> {
    const known = this.recall<Value>();
    if (known !== undefined) return known;
    const working = this.part("working");
    const value = await compute(working);
    for (const name of this.values.keys()) if (name.startsWith(working.name)) this.values.delete(name);
    return this.note(value);
  }
}
