import { type Column, countRows } from "../diagnostics/table.ts";
import { LONGEST_DECIMAL, writeDecimal, writeWord } from "./decimal.ts";

const [COMMA, LINE_END] = [",".charCodeAt(0), "\n".charCodeAt(0)];
/** Text is copied in words of this many bytes. */
const WORD = 4;

/**
 * Rows as the lines of a CSV file. No cell needs quotes or is longer than a number can be, and one that is not finite
 * is left empty. Times and grids repeat, so a number takes the digits of the cell above it, or of its place in the last
 * block, if it is the same.
 */
export class CsvText {
  #text: DataView = new DataView(new ArrayBuffer(0));
  #length = 0;
  /** Of the last block: its text, and each cell's number and start in it. */
  #last: DataView = new DataView(new ArrayBuffer(0));
  #numbers = new Float64Array(0);
  #starts = new Int32Array(1);

  /** Valid until the next change. */
  get bytes(): Uint8Array {
    return new Uint8Array(this.#text.buffer, 0, this.#length);
  }

  clear(): void {
    this.#length = 0;
  }

  append(columns: readonly Column[]): this {
    const [first, rows] = [this.#length, countRows(columns)];
    if (rows * columns.length !== this.#numbers.length) {
      this.#numbers = new Float64Array(rows * columns.length).fill(Number.NaN);
      this.#starts = new Int32Array(rows * columns.length + 1);
    }
    this.#text = withRoom(this.#text, first + this.#numbers.length * (LONGEST_DECIMAL + 1) + WORD);
    for (let row = 0; row < rows; row++) this.#appendRow(columns, row, first);
    this.#starts[this.#numbers.length] = this.#length - first;
    this.#last = withRoom(this.#last, this.#length - first + WORD);
    new Uint8Array(this.#last.buffer).set(this.bytes.subarray(first));
    return this;
  }

  /** The block's text begins at `first`. */
  #appendRow(columns: readonly Column[], row: number, first: number): void {
    const text = this.#text;
    const numbers = this.#numbers;
    const starts = this.#starts;
    const width = columns.length;
    let end = this.#length;
    for (let k = 0, i = row * width; k < width; k++, i++) {
      const column = columns[k];
      const cell = typeof column === "object" ? column[row] : column;
      const former = starts[i];
      starts[i] = end - first;
      if (typeof cell === "string") end = writeWord(text, end, cell);
      else if (cell === numbers[i]) end = copy(text, end, this.#last, former, starts[i + 1] - 1);
      else if (row > 0 && cell === numbers[i - width])
        end = copy(text, end, text, first + starts[i - width], first + starts[i - width + 1] - 1);
      else if (Number.isFinite(cell)) end = writeDecimal(text, end, cell as number);
      numbers[i] = typeof cell === "number" ? cell : Number.NaN;
      text.setUint8(end++, k < width - 1 ? COMMA : LINE_END);
    }
    this.#length = end;
  }
}

/** Returns the place after the last character. It may write a little further. */
function copy(text: DataView, start: number, source: DataView, from: number, to: number): number {
  for (let k = 0; k < to - from; k += WORD) text.setInt32(start + k, source.getInt32(from + k, true), true);
  return start + to - from;
}

function withRoom(text: DataView, needed: number): DataView {
  if (needed <= text.byteLength) return text;
  const bytes = new Uint8Array(2 * needed);
  bytes.set(new Uint8Array(text.buffer));
  return new DataView(bytes.buffer);
}
