/**
 * Text to syntax. jsep reads numbers, names, argument lists and the precedence of + - * /. A subclass narrows its
 * JavaScript grammar to ours, binds ^ tighter than a sign, and records places, all without touching its global tables.
 */
import * as jsep from "jsep";
import { InputError, type KeyPath } from "../support/errors.ts";
import { LIMITS } from "../support/limits.ts";
import { toCall } from "./calls.ts";
import { type PlainText, toPlainText } from "./characters.ts";
import { faultAt, type Link, type Place, type Syntax } from "./syntax.ts";

interface Binary {
  readonly operator: string;
  readonly left: Parsed;
  readonly right: Parsed;
}
type Parsed = Syntax | Binary;

/** The part of jsep's parser class that is used here; its typings leave the class out. */
declare class JsepParser {
  constructor(text: string);
  readonly expr: string;
  readonly char: string;
  index: number;
  gobbleSpaces(): void;
  gobbleExpression(): Parsed;
  gobbleBinaryOp(): string | false;
  gobbleToken(): Parsed;
  gobbleIdentifier(): { name: string };
  gobbleNumericLiteral(): { value: number };
  gobbleArguments(closingCode: number): Parsed[];
  throwError(message: string): never;
}
const { Jsep } = jsep as unknown as { Jsep: typeof JsepParser };

const STARTS_NAME = /[A-Za-z_\u0080-\uffff]/;
const STARTS_NUMBER = /[\d.]/;
const LONGEST = LIMITS.configBytes / 10;

class Parser extends Jsep {
  private readonly whole: Place;
  private readonly offsets: readonly number[];
  private depth = 0;

  constructor(whole: Place, plain: PlainText) {
    super(plain.text);
    this.whole = whole;
    this.offsets = plain.offsets;
  }

  readAll(): Syntax {
    const syntax = flatten(this.gobbleExpression());
    if (this.char !== "") throw this.unexpected();
    return syntax;
  }

  /** A signed power: what stands between two of + - * /. */
  override gobbleToken(): Syntax {
    this.gobbleSpaces();
    const place = this.here();
    if (++this.depth > LIMITS.expressionDepth) {
      throw faultAt(place, `the expression is nested deeper than the limit of ${LIMITS.expressionDepth}`);
    }
    const sign = this.take("-") ?? this.take("+");
    const token: Syntax = sign
      ? { kind: "terms", place, links: [{ inverse: sign === "-", operand: this.gobbleToken() }] }
      : this.readPower(place);
    this.depth--;
    return token;
  }

  override gobbleBinaryOp(): string | false {
    this.gobbleSpaces();
    if (this.char === "" || ",)]".includes(this.char)) return false;
    if (!"+-*/".includes(this.char)) throw this.missingOperator();
    return this.expr[this.index++];
  }

  /** jsep's own complaints are about numbers and argument lists. */
  override throwError(message: string): never {
    if (message.startsWith("Variable names")) throw this.missingOperator();
    if (/exponent|period/.test(message)) {
      throw faultAt(this.here(), "this is not a number", "Write numbers like 2, 0.5 or 1e-3, and products with *.");
    }
    if (this.char === "" && message.startsWith("Expected")) throw faultAt(this.here(), "a bracket is not closed");
    throw faultAt(this.here(this.index - 1), "an argument is missing here");
  }

  private readPower(place: Place): Syntax {
    const base = this.readAtom(place);
    if (!(this.take("^") ?? this.take("**"))) return base;
    return { kind: "power", place, base, exponent: this.gobbleToken() };
  }

  private readAtom(place: Place): Syntax {
    if (STARTS_NUMBER.test(this.char)) return { kind: "number", place, value: this.gobbleNumericLiteral().value };
    if (STARTS_NAME.test(this.char)) return this.readNamed(place);
    if (!this.take("(")) throw this.unexpected();
    const inner = flatten(this.gobbleExpression());
    if (this.take(")")) return inner;
    throw this.char === "" ? faultAt(place, "this bracket is not closed") : this.unexpected();
  }

  private readNamed(place: Place): Syntax {
    const { name } = this.gobbleIdentifier();
    if (this.take("(")) return toCall(name, this.readList(")"), place);
    let indices: Syntax[] = [];
    while (indices.length <= LIMITS.expressionDepth && this.take("[")) {
      const more = this.readList("]");
      if (more.length === 0) throw faultAt(this.here(this.index - 1), "an index is missing here");
      indices = indices.concat(more);
    }
    return { kind: "name", place, name, indices };
  }

  private readList(closing: string): Syntax[] {
    // jsep leaves holes in square brackets, as JavaScript does.
    return this.gobbleArguments(closing.charCodeAt(0)).map((item) => (item ? flatten(item) : this.throwError("hole")));
  }

  private take(symbol: string): string | undefined {
    this.gobbleSpaces();
    if (!this.expr.startsWith(symbol, this.index)) return undefined;
    this.index += symbol.length;
    return symbol;
  }

  private here(index: number = this.index): Place {
    return { path: this.whole.path, text: this.whole.text, offset: this.offsets[index] };
  }

  private missingOperator(): Error {
    const grouped = /^\d[ _]\d{3}/.test(this.expr.slice(this.index - (this.char === "_" ? 1 : 2)));
    const hint = grouped
      ? "Write numbers without separators, as in 10000 or 1e4."
      : "Write products with *, as in 2*x, and arguments in brackets, as in sin(x).";
    return faultAt(this.here(), "an operator is missing here", hint);
  }

  private unexpected(): Error {
    if (this.char === "") return faultAt(this.here(), "the expression ends too early");
    if (/^\d,\d/.test(this.expr.slice(this.index - 1))) {
      const hint = "Write a decimal point, not a decimal comma, and no thousands separators: 0.5, 1000.";
      return faultAt(this.here(), "a number cannot hold a comma", hint);
    }
    const hint = this.char === "[" ? "Group with round brackets; square ones are for indices." : undefined;
    return faultAt(this.here(), `unexpected "${this.char}"`, hint);
  }
}

const isAdditive = ({ operator }: Binary): boolean => operator === "+" || operator === "-";

/** jsep nests a + b + c to the left. As one list, a long sum is not a deep one. */
function flatten(parsed: Parsed): Syntax {
  if (!("operator" in parsed)) return parsed;
  const links: Link[] = [];
  let rest: Parsed = parsed;
  while ("operator" in rest && isAdditive(rest) === isAdditive(parsed)) {
    links.push({ inverse: rest.operator === "-" || rest.operator === "/", operand: flatten(rest.right) });
    rest = rest.left;
  }
  const first = flatten(rest);
  links.push({ inverse: false, operand: first });
  return { kind: isAdditive(parsed) ? "terms" : "factors", place: first.place, links: links.reverse() };
}

/** Reads the value of the setting at `path`. */
export function parse(written: string | number, path: KeyPath): Syntax {
  const whole: Place = { path, text: String(written), offset: 0 };
  if (typeof written === "number") return { kind: "number", place: whole, value: written };
  if (written.trim() === "") throw new InputError("the value is missing", { path });
  if (written.length > LONGEST) {
    const hint = "Name the parts that repeat under pde.define.";
    throw new InputError(`the expression is longer than the limit of ${LONGEST} characters`, { path, hint });
  }
  return new Parser(whole, toPlainText(whole)).readAll();
}
