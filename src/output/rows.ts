import type { Row } from "../diagnostics/table.ts";
import { LONGEST_DECIMAL, writeDecimal, writeWord } from "./decimal.ts";

const [COMMA, LINE_END] = [",".charCodeAt(0), "\n".charCodeAt(0)];

/** Rows as the lines of a CSV file. No cell needs quotes, and one that is not finite is left empty. */
export class CsvText {
  #text = new DataView(new ArrayBuffer(0));
  #length = 0;

  /** Valid until the next change. */
  get bytes(): Uint8Array {
    return new Uint8Array(this.#text.buffer, 0, this.#length);
  }

  clear(): void {
    this.#length = 0;
  }

  append(rows: readonly Row[]): this {
    for (let k = 0; k < rows.length; k++) this.#appendRow(rows[k]);
    return this;
  }

  #appendRow(row: Row): void {
    let end = this.#length;
    for (let k = 0; k < row.length; k++) {
      const cell = row[k];
      const needed = end + 1 + (typeof cell === "string" ? cell.length : LONGEST_DECIMAL);
      if (needed > this.#text.byteLength) this.#grow(needed);
      if (typeof cell === "string") end = writeWord(this.#text, end, cell);
      else if (Number.isFinite(cell)) end = writeDecimal(this.#text, end, cell as number);
      this.#text.setUint8(end++, k < row.length - 1 ? COMMA : LINE_END);
    }
    this.#length = end;
  }

  #grow(needed: number): void {
    const bytes = new Uint8Array(2 * needed);
    bytes.set(new Uint8Array(this.#text.buffer));
    this.#text = new DataView(bytes.buffer);
  }
}
