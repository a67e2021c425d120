/**
 * Text to syntax. jsep reads names, argument lists and the precedence of + - * /. A subclass narrows its JavaScript
 * grammar to ours, binds ^ tighter than a sign, and adds conditions and ranges, all without touching its global tables.
 */
import { InputError, type KeyPath } from "../support/errors.ts";
import { LIMITS } from "../support/limits.ts";
import { FUNCTIONS, type Signatures, signatureOf, toCall } from "./calls.ts";
import { flatten, Scanner } from "./scanner.ts";
import { foreignSyntaxIn } from "./spellings.ts";
import { faultAt, isReduction, type Name, type Place, type Reduction, type Syntax } from "./syntax.ts";

const STARTS_NAME = /[A-Za-z_\u0080-\uffff]/;
const NUMBER = /(\d+(\.(?!\.)\d*)?|\.\d+)(e[+-]?\d+)?/iy;
const BROKEN_NUMBER = /\.(?!\.)|e(?![\p{L}_])/iuy;
const IMAGINARY_MARK = /j(?![\p{L}\d_])/iuy;
const COMPARISON = /[<>]=?|[=!]=/y;
const CONNECTIVES = { and: /and(?![\p{L}\d_])/uy, or: /or(?![\p{L}\d_])/uy };
const ENDS_ARITHMETIC = /$|[,)\]<>]|[=!]=|\.\.|(and|or)(?![\p{L}\d_])/uy;
const STARTS_RANGE = /[\p{L}_][\p{L}\d_]* *=(?!=)/uy;
const LONGEST = LIMITS.configBytes / 10;

class Parser extends Scanner {
  private readonly functions: Signatures;
  private depth = 0;

  constructor(whole: Place, functions: Signatures) {
    super(whole);
    this.functions = functions;
  }

  readAll(): Syntax {
    const syntax = this.gobbleExpression();
    if (this.char !== "") throw this.unexpected();
    return syntax;
  }

  override gobbleExpression(): Syntax {
    return this.readJoined("or", () => this.readJoined("and", () => this.readComparison()));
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
    if (this.peek(ENDS_ARITHMETIC) !== undefined) return false;
    if (!"+-*/".includes(this.char)) throw this.missingOperator();
    return this.expr[this.index++];
  }

  private readJoined(name: keyof typeof CONNECTIVES, read: () => Syntax): Syntax {
    const args = [read()];
    while (this.take(CONNECTIVES[name])) args.push(read());
    return args.length === 1 ? args[0] : { kind: "call", place: args[0].place, name, args };
  }

  /** a < b < c means a < b and b < c. */
  private readComparison(): Syntax {
    let left = this.readArithmetic();
    const args: Syntax[] = [];
    for (let name = this.take(COMPARISON); name; name = this.take(COMPARISON)) {
      const right = this.readArithmetic();
      args.push({ kind: "call", place: left.place, name, args: [left, right] });
      left = right;
    }
    return args.length > 1 ? { kind: "call", place: args[0].place, name: "and", args } : (args[0] ?? left);
  }

  private readArithmetic(): Syntax {
    return flatten(super.gobbleExpression());
  }

  private readPower(place: Place): Syntax {
    const base = this.readAtom(place);
    if (!(this.take("^") ?? this.take("**"))) return base;
    return { kind: "power", place, base, exponent: this.gobbleToken() };
  }

  private readAtom(place: Place): Syntax {
    if (/[\d.]/.test(this.char)) return this.readNumber(place);
    if (STARTS_NAME.test(this.char)) return this.readNamed(place);
    if (!this.take("(")) throw this.unexpected();
    const inner = this.gobbleExpression();
    if (this.take(")")) return inner;
    throw this.char === "" ? faultAt(place, "this bracket is not closed") : this.unexpected();
  }

  private readNumber(place: Place): Syntax {
    const digits = this.take(NUMBER);
    if (digits === undefined || (this.char !== " " && this.peek(BROKEN_NUMBER))) {
      throw faultAt(this.here(), "this is not a number", "Write numbers like 2, 0.5 or 1e-3, and products with *.");
    }
    const isImaginary = this.char !== " " && this.take(IMAGINARY_MARK);
    return { kind: isImaginary ? "imaginary" : "number", place, value: Number(digits) };
  }

  private readNamed(place: Place): Syntax {
    const { name } = this.gobbleIdentifier();
    if (this.take("(")) {
      if (isReduction(name) && this.peek(STARTS_RANGE)) return this.readRanged(name, place);
      return toCall(name, signatureOf(name, this.functions, place), this.readList(")"), place);
    }
    let indices: Syntax[] = [];
    while (indices.length <= LIMITS.expressionDepth && this.take("[")) {
      const more = this.readList("]");
      if (more.length === 0) throw faultAt(this.here(this.index - 1), "an index is missing here");
      indices = indices.concat(more);
    }
    return { kind: "name", place, name, indices };
  }

  private readRanged(name: Reduction, place: Place): Syntax {
    const index: Name = { kind: "name", place: this.here(), name: this.gobbleIdentifier().name, indices: [] };
    const [first, last, body] = ["=", "..", ","].map((symbol) => {
      if (this.take(symbol)) return this.gobbleExpression();
      throw faultAt(this.here(), `"${symbol}" is missing here`, `Write ${name}(${index.name} = 1..n, e).`);
    });
    if (this.take(")")) return { kind: "reduction", place, name, index, range: [first, last], body };
    throw this.char === "" ? faultAt(this.here(), "a bracket is not closed") : this.unexpected();
  }

  private readList(closing: string): Syntax[] {
    // jsep leaves holes in square brackets, as JavaScript does.
    return this.gobbleArguments(closing.charCodeAt(0)).map((item) => (item ? flatten(item) : this.throwError("hole")));
  }
}

/** Reads the value of the setting at `path`. */
export function parse(written: string | number, path: KeyPath, functions: Signatures = FUNCTIONS): Syntax {
  const whole: Place = { path, text: String(written), offset: 0 };
  if (typeof written === "number") return { kind: "number", place: whole, value: written };
  if (written.trim() === "") throw new InputError("the value is missing", { path });
  if (written.length > LONGEST) {
    const hint = "Name the parts that repeat under pde.define.";
    throw new InputError(`the expression is longer than the limit of ${LONGEST} characters`, { path, hint });
  }
  try {
    return new Parser(whole, functions).readAll();
  } catch (error) {
    const foreign = error instanceof InputError && foreignSyntaxIn(written);
    throw foreign
      ? faultAt({ ...whole, offset: foreign.offset }, "this is not how ngal writes it", foreign.hint)
      : error;
  }
}
