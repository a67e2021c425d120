/** A number as people type or paste it. */
import { Language } from "../../expression/language.ts";
import { isPlainNumber } from "../../output/cells.ts";
import { InputError } from "../../support/errors.ts";

function constantValue(text: string): number {
  try {
    return new Language({ dimension: 1, fields: [] }).constant(text, []);
  } catch (error) {
    if (error instanceof InputError) return Number.NaN;
    throw error;
  }
}

/** The number in plain digits, or undefined. Expressions need a π or a ×, since 1/2 or 3-4 may be a mangled date. */
export function plainSpelling(cell: string): string | undefined {
  if (isPlainNumber(cell)) return cell;
  const respelled = cell
    .replace(/[\u200b\u2060\ufeff]/g, "")
    .replace(/[０-９．＋－]/g, (wide) => wide.normalize("NFKC"))
    .replace(/^'/, "")
    .replace(/[−‐‑‒–]/g, "-")
    .replace(/(?<=[\d.])d(?=[+-]?\d+$)/i, "e");
  if (isPlainNumber(respelled)) return respelled;
  const value = /π|pi|×/.test(respelled) ? constantValue(respelled) : Number.NaN;
  return Number.isFinite(value) ? String(value) : undefined;
}

export function whyNoNumber(cell: string): string {
  if (cell === "") return "is empty";
  const shown = JSON.stringify(cell.length > 40 ? `${cell.slice(0, 40)}...` : cell);
  if (/^[−+-]?[\d.]*,\d[\d.,]*(e[+-]?\d+)?$/i.test(cell)) {
    return `is ${shown}, with a decimal comma or a thousands separator; write numbers with a decimal point, as in 1234.5`;
  }
  return `is ${shown}, which is not a finite number`;
}
