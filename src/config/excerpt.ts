/** Shows a place in a text the way compilers do. */

const WIDEST = 120;

export interface Excerpt {
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;
  /** The line, and a caret under the place. */
  readonly lines: string;
}

export function excerptAt(text: string, offset: number, numbered: boolean): Excerpt {
  const before = text.slice(0, offset).split("\n");
  const head = before[before.length - 1];
  const [tail] = text.slice(offset).split("\n", 1);
  const left = head.length > WIDEST ? `…${head.slice(-WIDEST / 2)}` : head;
  const right = tail.length > WIDEST ? `${tail.slice(0, WIDEST / 2)}…` : tail;
  const label = numbered ? `  ${before.length} ` : "  ";
  const lines = [
    `${label}| ${printable(left + right)}`,
    `${" ".repeat(label.length)}| ${" ".repeat([...left].length)}^`,
  ].join("\n");
  return { line: before.length, column: head.length + 1, lines };
}

/** Control characters from a file must not reach a terminal. */
export function printable(text: string): string {
  return text.replace(/\t/g, " ").replace(/\p{Cc}/gu, "\ufffd");
}

/** The headline of a fault, where it is, and what to do about it. */
export function formatFault(headline: string, excerpt?: Excerpt, hint?: string): string {
  return [clip(headline), excerpt?.lines, hint && clip(hint)].filter(Boolean).join("\n");
}

function clip(text: string): string {
  return printable(text.length > 1000 ? `${text.slice(0, 600)}…${text.slice(-300)}` : text);
}
