const PLAIN_NUMBER = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export const isPlainNumber = (text: string): boolean => PLAIN_NUMBER.test(text);

/** Puts an apostrophe before text that a spreadsheet would run as a formula. Signed numbers stay numbers. */
export function inertCell(text: string): string {
  return /^(\s*[=+\-@＝＋－＠]|[\t\r])/.test(text) && !isPlainNumber(text) ? `'${text}` : text;
}
