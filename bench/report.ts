/** Figures as text, and tables as Markdown. */

export const ABSENT = "-";

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const figure = (value?: number): string => (value === undefined ? ABSENT : String(Number(value.toPrecision(3))));

export const errorFigure = (value?: number): string => value?.toExponential(1) ?? ABSENT;

export const ratio = (above: number | undefined, below: number): number | undefined => above && above / below;

const verdict = (met: boolean): string => (met ? "met" : "MISSED");

export const atLeast = (target: number, value?: number): string =>
  value === undefined ? `≥ ${target}` : `≥ ${target}, ${verdict(value >= target)}`;

export const atMost = (target: number, value: number): string => `≤ ${target}, ${verdict(value <= target)}`;

/** The cells of one row, by heading. */
export type Row = Readonly<Record<string, string>>;

export function section(title: string, method: string, rows: readonly Row[]): string {
  const columns = Object.keys(rows[0]).map((heading) => {
    const cells = rows.map((row) => row[heading]);
    const width = Math.max(3, heading.length, ...cells.map((cell) => cell.length));
    return [heading, "-".repeat(width), ...cells].map((cell) => cell.padEnd(width));
  });
  const lines = columns[0].map((_, line) => `| ${columns.map((column) => column[line]).join(" | ")} |`);
  return [`## ${title}`, method, lines.join("\n")].join("\n\n");
}
