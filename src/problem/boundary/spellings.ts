/** Checks the words and keys of the `boundary` sections as typed, and leads from other tools' spellings to ours. */
import { InputError, type KeyPath } from "../../support/errors.ts";
import { didYouMean } from "../../support/suggest.ts";
import { CONDITION_KEYS, wordOf } from "./sections.ts";

type Level = "boundary" | "axis" | "face";

const SIDES = ["lower", "upper"];

/** What py-pde, FiPy, Dedalus, MATLAB, Mathematica and the textbooks call a condition. */
const CONDITIONS: readonly (readonly [RegExp, string])[] = [
  [/^(auto_?)?periodic|^cyclic$|^wrap/, "periodic, for a whole axis: x1: periodic"],
  [/^dirichlet|^value|^(fixed|constant|essential|absorbing|u|temperature)(_?value)?$/, "{ dirichlet: VALUE }"],
  [
    /^neuman|^(normal_?)?derivative|^(fixed_?)?(flux|gradient|slope)$/,
    "{ neumann: VALUE }, the outward normal derivative",
  ],
  [
    /^(no|zero)_?(flux|gradient)$|^(insulat|adiabatic|natural|symmetr|reflect|wall$)/,
    "{ neumann: 0 }, or reflecting for a density with drift",
  ],
  [/^(robin|mixed|convecti|newton)/, "{ robin: { coefficient: C, value: G } } for ∂u/∂n + C u = G"],
  [/^(outflow|outlet|open|free|extrapolate)$/, "none where the equation needs no condition"],
  [/^clamped$/, "{ dirichlet: 0, neumann: 0 }"],
  [
    /^(curvature|second_?derivative|hinged|pinned|simply_?supported)$/,
    '{ zero: [u, "diff(u, x, 2)"] }, with the expressions that vanish',
  ],
];

/** And a face. */
const FACES: readonly (readonly [RegExp, string])[] = [
  [/^(left|west|lower|low|min|start|inlet)$/, "x1: { lower: ... }"],
  [/^(right|east|upper|high|max|end)$/, "x1: { upper: ... }"],
  [/^(bottom|south)$/, "x2: { lower: ... }"],
  [/^(top|north)$/, "x2: { upper: ... }"],
  [/^(back|front)$/, "x3: { lower: ..., upper: ... }"],
  [/^(\*|all|default|else|others?|rest|surface|shape|inside)$/, "the condition itself here, under no name"],
];

const isMapping = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const lookUp = (table: typeof FACES, word: string): string | undefined =>
  table.find(([pattern]) =>
    pattern.test(
      word
        .trim()
        .toLowerCase()
        .replace(/[- ](?=.)/g, "_"),
    ),
  )?.[1];

/** For the `pde` section, whole or in part, before the schema has its say. */
export function checkBoundarySpelling(pde: unknown): void {
  if (!isMapping(pde)) return;
  const fields = Object.entries(isMapping(pde.fields) ? pde.fields : {});
  const homes: [unknown, KeyPath][] = [
    [pde, ["pde"]],
    [pde.domain, ["pde", "domain"]],
    ...fields.map(([name, field]): [unknown, KeyPath] => [field, ["pde", "fields", name]]),
  ];
  for (const [home, path] of homes) {
    if (!isMapping(home)) continue;
    const other = Object.keys(home).find((key) => /^(bcs?|boundaries|boundary[-_ ]?conditions?)$/i.test(key));
    if (other) throw new InputError("unknown key", { path: [...path, other], hint: "Write boundary." });
    check(home.boundary, [...path, "boundary"], "boundary");
  }
}

function check(written: unknown, path: KeyPath, level: Level): void {
  if (written === undefined || written === null) return;
  if (!isMapping(written)) {
    checkWord(written, path, level);
    return;
  }
  for (const [key, value] of Object.entries(written)) {
    if (level === "boundary" && /^x([1-9]\d*)?$/.test(key)) check(value, [...path, key], "axis");
    else if (level === "axis" && SIDES.includes(key)) check(value, [...path, key], "face");
    else if (!CONDITION_KEYS.includes(key))
      throw new InputError("unknown key", { path: [...path, key], hint: hintForKey(key, value, level) });
  }
}

function checkWord(written: unknown, path: KeyPath, level: Level): void {
  const words = ["reflecting", "none", ...(level === "face" ? [] : ["periodic"])];
  const word = wordOf(written) ?? "";
  if (words.includes(word)) return;
  const form = lookUp(CONDITIONS, word);
  const byFace = `${level === "boundary" ? "x1: " : ""}{ lower: ..., upper: ... }`;
  const hint = Array.isArray(written)
    ? `${level === "face" ? "List several conditions under zero" : `Name the faces, as in ${byFace}`}.`
    : ((form && `Write ${form}.`) ??
      didYouMean(word, words) ??
      `For a value, write { dirichlet: ${String(written) || 0} }.`);
  throw new InputError(`expected ${words.join(", ")}, or a mapping with ${CONDITION_KEYS.join(", ")}`, { path, hint });
}

function hintForKey(key: string, value: unknown, level: Level): string {
  const keys = [...CONDITION_KEYS, ...{ boundary: ["x1", "x2"], axis: SIDES, face: [] }[level]];
  const face = level === "face" ? undefined : (lookUp(FACES, key) ?? faceByAxis(key));
  if (face) return `Write ${level === "axis" ? face.replace(/^x\d+: /, "") : face}.`;
  if (["reflecting", "none"].includes(key))
    return `It is a word, not a key: write ${level === "face" ? "lower" : "x1"}: ${key}.`;
  const form = lookUp(CONDITIONS, key === "type" ? String(value) : key);
  return (
    (form && `Write ${form}.`) ??
    didYouMean(key, keys) ??
    `The keys here are ${keys.join(", ")}${level === "boundary" ? ", ..." : "."}`
  );
}

/** y, x-, xmin, x2_upper, x1.lower, x=0 */
function faceByAxis(key: string): string | undefined {
  const [, letter, number, rest] =
    /^([xyz])[_[]?(\d*)]?\s*([-+=].*|[._ ]?(?:min|max|lo|hi|up|left|right).*|)$/i.exec(key) ?? [];
  if (!letter) return undefined;
  const axis = Math.max(1, Number(number), "xyz".indexOf(letter.toLowerCase()) + 1);
  const side = /min|lo|left|-$/i.test(rest)
    ? "lower: ..."
    : /max|hi|up|right|\+$/i.test(rest)
      ? "upper: ..."
      : "lower: ..., upper: ...";
  return `x${axis}: { ${side} }`;
}
