/** Numbers as people type or paste them. */
import { Language } from "../expression/language.ts";
import { InputError } from "../support/errors.ts";
import { isPlainNumber } from "../support/plain-number.ts";
import type { Row } from "./rows.ts";

const DECIMAL_COMMA = /^[+-]?(\d*|[1-9]\d{0,2}(\.\d{3})+),\d+(e[+-]?\d+)?$/i;
/** 1,234 and 1.234 are each a thousand times what they are to the other half of the world. */
const EITHER_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
/** Thousands that can be nothing else. */
const GROUPED = /^[+-]?[1-9]\d{0,2}((?:[\s'’]\d{3})+([.,]\d+)?|(,\d{3})+\.\d+|(,\d{3}){2,})$/;

/** In ASCII, and with no separators of thousands unless they are points. */
function respelled(cell: string): string {
  const text = cell
    .replace(/[\u200b\u2060\ufeff]/g, "")
    .replace(/[０-９．＋－]/g, (wide) => wide.normalize("NFKC"))
    .replace(/^'/, "")
    .replace(/[−‐‑‒–]/g, "-")
    .replace(/(?<=[\d.])d(?=[+-]?\d+$)/i, "e");
  if (!GROUPED.test(text)) return text;
  return text.replace(/[\s'’]/.test(text) ? /[\s'’]/g : /,/g, "");
}

export function looksNumeric(cell: string): boolean {
  const text = respelled(cell);
  return isPlainNumber(text) || DECIMAL_COMMA.test(text);
}

/** Expressions need a π or a ×, since 1/2 or 3-4 may be a mangled date. */
function constantValue(text: string): number {
  if (!/π|pi|×/.test(text)) return Number.NaN;
  try {
    return new Language({ dimension: 1, fields: [] }).constant(text, []);
  } catch (error) {
    if (error instanceof InputError) return Number.NaN;
    throw error;
  }
}

export interface Column {
  readonly place: number;
  /** For messages. */
  readonly name: string;
}

/** The numbers in these columns, whose cells are rewritten in plain digits. One decimal mark holds for all the rows. */
export function numbersIn(rows: readonly Row[], columns: readonly Column[], file: string): Float64Array[] {
  const comma = findDecimalComma(rows);
  return columns.map(({ place, name }) =>
    Float64Array.from(rows, ({ cells, line }) => {
      const cell = cells[place];
      const refuse = (cause: string, hint?: string): never => {
        const shown = JSON.stringify(cell.length > 40 ? `${cell.slice(0, 40)}...` : cell);
        throw new InputError(`${file}:${line}: ${name} is ${cell === "" ? "empty" : `${shown}, ${cause}`}`, { hint });
      };
      let digits = isPlainNumber(cell) ? cell : respelled(cell);
      if (DECIMAL_COMMA.test(digits)) {
        if (comma === undefined)
          refuse("with either a decimal comma or a thousands separator", "Write it as 1.234 or as 1234.");
        digits = digits.replaceAll(".", "").replace(",", ".");
      } else if (comma !== undefined && digits.includes(".") && isPlainNumber(digits)) {
        refuse(
          `with a point, but line ${comma} has a decimal comma`,
          "Use one decimal mark, and no thousands separators.",
        );
      }
      if (!isPlainNumber(digits)) digits = String(constantValue(digits));
      if (!Number.isFinite(Number(digits))) refuse("which is not a finite number");
      cells[place] = digits;
      return Number(digits);
    }),
  );

  /** The first line with a comma that can only be a decimal mark. */
  function findDecimalComma(all: readonly Row[]): number | undefined {
    const isProof = (cell: string): boolean =>
      cell.includes(",") && DECIMAL_COMMA.test(respelled(cell)) && !EITHER_WAY.test(respelled(cell));
    return all.find(({ cells }) => columns.some(({ place }) => isProof(cells[place])))?.line;
  }
}
