/** jsep's parser, with what the grammar needs besides: places in the text as it was written, and our own complaints. */
import * as jsep from "jsep";
import { toPlainText } from "./characters.ts";
import { faultAt, type Link, type Place, type Syntax } from "./syntax.ts";

interface Binary {
  readonly operator: string;
  readonly left: Parsed;
  readonly right: Parsed;
}
export type Parsed = Syntax | Binary;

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
  gobbleArguments(closingCode: number): Parsed[];
  throwError(message: string): never;
}
const { Jsep } = jsep as unknown as { Jsep: typeof JsepParser };

export class Scanner extends Jsep {
  private readonly whole: Place;
  private readonly offsets: readonly number[];

  constructor(whole: Place) {
    const plain = toPlainText(whole);
    super(plain.text);
    this.whole = whole;
    this.offsets = plain.offsets;
  }

  /** jsep's own complaints are about argument lists. */
  override throwError(message: string): never {
    if (this.char === "" && message.startsWith("Expected")) throw faultAt(this.here(), "a bracket is not closed");
    throw faultAt(this.here(this.index - 1), "an argument is missing here");
  }

  /** What a sticky pattern matches next, if anything. */
  protected peek(pattern: RegExp): string | undefined {
    this.gobbleSpaces();
    pattern.lastIndex = this.index;
    return pattern.exec(this.expr)?.[0];
  }

  protected take(symbol: string | RegExp): string | undefined {
    this.gobbleSpaces();
    const next = typeof symbol === "string" ? symbol : this.peek(symbol);
    if (next === undefined || !this.expr.startsWith(next, this.index)) return undefined;
    this.index += next.length;
    return next;
  }

  protected here(index: number = this.index): Place {
    return { path: this.whole.path, text: this.whole.text, offset: this.offsets[index] };
  }

  protected missingOperator(): Error {
    if (this.char === "=") {
      const hint = "Write only the right-hand side, without an equals sign. To compare, write ==.";
      return faultAt(this.here(), '"=" has no meaning here', hint);
    }
    if (this.char === "!") return faultAt(this.here(), '"!" has no meaning here', "For n! write prod(k = 1..n, k).");
    const grouped = /^\d[ _]\d{3}/.test(this.expr.slice(this.index - (this.char === "_" ? 1 : 2)));
    const hint = grouped
      ? "Write numbers without separators, as in 10000 or 1e4."
      : "Write products with *, as in 2*x, and arguments in brackets, as in sin(x).";
    return faultAt(this.here(), "an operator is missing here", hint);
  }

  protected unexpected(): Error {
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
export function flatten(parsed: Parsed): Syntax {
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
