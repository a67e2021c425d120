/** Normal numbers by Marsaglia and Tsang's ziggurat: most of them cost one random word and one multiplication. */

const LAYERS = 128;
/** With so many layers of equal area under exp(−x²/2): where the tail begins, and that area. */
const TAIL = 3.442619855899;
const AREA = 9.91256303526217e-3;

const bell = (x: number): number => Math.exp((-x * x) / 2);

/** Layer k is as wide as edge k, and lies wholly under the bell up to edge k + 1. The first one includes the tail. */
const EDGES = new Float64Array(LAYERS + 1);
EDGES.set([AREA / bell(TAIL), TAIL]);
for (let k = 1; k < LAYERS - 1; k++) EDGES[k + 1] = Math.sqrt(-2 * Math.log(bell(EDGES[k]) + AREA / EDGES[k]));

/** Gives 32 random bits. */
export interface Words {
  next(): number;
}

/** In the open interval (0, 1). */
export const uniformFrom = (words: Words): number => ((words.next() >>> 0) + 0.5) * 2 ** -32;

function fromTail(words: Words): number {
  for (;;) {
    const beyond = -Math.log(uniformFrom(words)) / TAIL;
    if (uniformFrom(words) < bell(beyond)) return TAIL + beyond;
  }
}

/** The low seven bits of a word choose the layer, and the others a signed place in it. */
const placeOf = (word: number): number => ((word >> 7) + 0.5) * 2 ** -24 * EDGES[word & (LAYERS - 1)];

export function normalFrom(words: Words, first: number = words.next()): number {
  for (let word = first; ; word = words.next()) {
    const layer = word & (LAYERS - 1);
    const x = placeOf(word);
    if (Math.abs(x) < EDGES[layer + 1]) return x;
    if (layer === 0) return Math.sign(x) * fromTail(words);
    const floor = bell(EDGES[layer]);
    if (floor + uniformFrom(words) * (bell(EDGES[layer + 1]) - floor) < bell(x)) return x;
  }
}

/** The same numbers as from `normalFrom`, with its usual case in the loop. */
export function normalsFrom(words: Words, count: number): Float64Array {
  const values = new Float64Array(count);
  for (let k = 0; k < count; k++) {
    const word = words.next();
    values[k] = placeOf(word);
    if (Math.abs(values[k]) >= EDGES[(word & (LAYERS - 1)) + 1]) values[k] = normalFrom(words, word);
  }
  return values;
}

export function uniformsFrom(words: Words, count: number): Float64Array {
  const values = new Float64Array(count);
  for (let k = 0; k < count; k++) values[k] = uniformFrom(words);
  return values;
}
