/** Turns what people paste from papers and word processors into the language's own characters. */
import { faultAt, type Place } from "./syntax.ts";

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/[−‐‑‒–—]/, "-"],
  [/[×·⋅∙∗]/, "*"],
  [/[÷∕⁄]/, "/"],
  [/[≤⩽]/, "<="],
  [/[≥⩾]/, ">="],
  [/≠/, "!="],
  [/π/, " pi "],
  [/\s/, " "],
  [/[\u200b\u2060\u00ad]/, ""],
];

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/∫/, "Write integral(e) for the integral over the domain."],
  [/\|/, "Write abs(e) for an absolute value."],
  [/[{}]/, "Group with round brackets."],
  [/['′∂∇]/, "Write derivatives as diff(u, x), diff(u, x, 2) or laplace(u)."],
  [/√/, "Write sqrt(e)."],
  [/[“”‘’]/, "YAML knows only straight quotes, and most expressions need none."],
  [/#/, "A comment needs a space before its #, and cannot stand inside a quoted or multi-line value."],
  [/;/, "Separate arguments with commas."],
  [/\ufffd/, "Save the file as UTF-8."],
];

/** A run of superscripts, or any one character that is not plain ASCII of the language. */
const UNUSUAL = new RegExp(`⁻?[${SUPERSCRIPTS}]+|[^\\w +\\-*/^()[\\],.<>=!]`, "gu");

export interface PlainText {
  readonly text: string;
  /** For each position in `text`, and for its end, the position in what was written. */
  readonly offsets: readonly number[];
}

export function toPlainText(whole: Place): PlainText {
  const offsets: number[] = [];
  let copied = 0;
  const copyUpTo = (end: number): void => {
    while (copied < end) offsets.push(copied++);
  };
  const text = whole.text.replace(UNUSUAL, (written: string, offset: number) => {
    const plain = respell(written, { ...whole, offset });
    copyUpTo(offset);
    for (let k = 0; k < plain.length; k++) offsets.push(offset);
    copied += written.length;
    return plain;
  });
  copyUpTo(whole.text.length + 1);
  return { text, offsets };
}

function respell(written: string, place: Place): string {
  if (SUPERSCRIPTS.includes(written[written.length - 1])) {
    return `^${Array.from(written, (digit) => (digit === "⁻" ? "-" : SUPERSCRIPTS.indexOf(digit))).join("")} `;
  }
  const spelling = SPELLINGS.find(([pattern]) => pattern.test(written));
  if (spelling) return spelling[1];
  if (/\p{L}/u.test(written)) return written;
  const code = `U+${written.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
  const shown = /\p{C}/u.test(written) ? code : `"${written}"`;
  throw faultAt(place, `${shown} has no meaning in an expression`, HINTS.find(([is]) => is.test(written))?.[1]);
}
