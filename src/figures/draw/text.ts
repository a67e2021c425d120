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

/** Breaks at spaces, and between the settings that name a sweep's member. What is still too long is cut by the renderer. */
export function wrap(text: string, fontSize: number, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.replace(/\s+/g, " ").split(/(?<= )|(?<=_)(?=[\w.]+=)/)) {
    const fits = lines.length > 0 && textWidth((lines.at(-1) + word).trimEnd(), fontSize) <= width;
    lines.push(fits ? lines.pop() + word : word);
  }
  return lines;
}
