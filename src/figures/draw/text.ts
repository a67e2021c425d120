/** Widths of text in DejaVu Sans. Without a canvas, Vega would take every letter for a wide one. */

const WIDTHS: readonly (readonly [RegExp, number])[] = [
  [/[ijl.,:;'| IJ]/, 0.32],
  [/[frt()[\]/\-⁰-₉¹²³]/, 0.41],
  [/[mwMW@%]/, 0.98],
  [/[A-Z]/, 0.72],
  [/[a-z0-9_]/, 0.63],
  [/[ -\u22ff]/, 0.84],
];

export function textWidth(text: string, fontSize: number): number {
  const widthOf = (letter: string): number => WIDTHS.find(([letters]) => letters.test(letter))?.[1] ?? 1.1;
  return fontSize * [...text].reduce((total, letter) => total + widthOf(letter), 0);
}

/** Breaks at spaces. A word that is too long for a line is left to the renderer to cut. */
export function wrap(text: string, fontSize: number, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(/[ \t\n]+/)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, fontSize) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}
