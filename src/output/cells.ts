import { isPlainNumber } from "../support/plain-number.ts";

/** Puts an apostrophe before text that a spreadsheet would run as a formula. Signed numbers stay numbers. */
export function inertCell(text: string): string {
  return /^(\s*[=+\-@＝＋－＠]|[\t\r])/.test(text) && !isPlainNumber(text) ? `'${text}` : text;
}
