/** A boundary condition of any type is an expression that vanishes on a face. */
import type { Expression, Language } from "../../expression/language.ts";
import { partName } from "../../expression/names.ts";
import { printGraph } from "../../expression/print.ts";
import { add, field, mul, sub, ZERO } from "../../graph/build.ts";
import type { Node } from "../../graph/node.ts";
import { nodesOfKind } from "../../graph/walk.ts";
import type { ConditionsConfig } from "../../schema/domain.ts";
import { InputError, type KeyPath } from "../../support/errors.ts";
import { type Face, outwardNormal } from "../domain/face.ts";
import type { Statement } from "../fields.ts";
import type { Form } from "../forms.ts";

export interface Condition {
  /** An index into the problem's fields. */
  readonly field: number;
  readonly face: Face;
  readonly type: keyof ConditionsConfig | "reflecting";
  /** In t, x and the fields. For Dirichlet data g it is u − g. */
  readonly residual: Node;
  /** For people, in their own time: "∂u/∂n = 1". */
  readonly text: string;
  /** It was stated for all faces, and the equation takes none on this one. */
  readonly isSuperfluous?: boolean;
}

/** A condition, and the key that states it. */
export interface StatedCondition extends Condition {
  readonly path: KeyPath;
}

/** What one field's conditions come to on any face. */
export type OnFace = (face: Face) => Omit<StatedCondition, "field" | "face">;

const LONGEST_TEXT = 110;

export function compileConditions(
  { dirichlet, neumann, robin, zero = [] }: ConditionsConfig,
  path: KeyPath,
  { name, complex }: Statement,
  language: Language,
): OnFace[] {
  const data = (written: Expression, ...keys: string[]): Node =>
    language.scalar(written, [...path, ...keys], "space-time", complex?.part);
  const show = (node: Node | undefined, written: Expression): string =>
    (node && printGraph(node, language.dimension, LONGEST_TEXT)) ?? String(written).replace(/\s+/g, " ").trim();
  const slope = (face: Face): Node =>
    add(...normalOf(face, language.dimension, path).map((entry, axis) => mul(entry, field(name, [axis]))));
  const conditions: OnFace[] = [];
  const state = (type: Condition["type"], text: string, residual: (face: Face) => Node): void => {
    conditions.push((face) => ({ type, text, residual: residual(face), path: [...path, type] }));
  };

  if (dirichlet !== undefined) {
    const value = data(dirichlet, "dirichlet");
    state("dirichlet", `${name} = ${show(value, dirichlet)}`, () => sub(field(name), value));
  }
  if (neumann !== undefined) {
    const value = data(neumann, "neumann");
    state("neumann", `∂${name}/∂n = ${show(value, neumann)}`, (face) => sub(slope(face), value));
  }
  if (robin) {
    const product = timesField(robin.coefficient, [...path, "robin", "coefficient"], { name, complex }, language);
    const value = data(robin.value, "robin", "value");
    const text = `∂${name}/∂n + ${show(product, `(${robin.coefficient})*${name}`)} = ${show(value, robin.value)}`;
    state("robin", text.replace("+ -", "- "), (face) => sub(add(slope(face), product), value));
  }
  for (const [k, written] of [zero].flat().entries()) {
    const place = [...path, "zero", ...(Array.isArray(zero) ? [k] : [])];
    const residual = language.scalar(written, place, "fields", complex?.part);
    // A real expression in a complex field has no imaginary part to ask anything of.
    if (complex && residual === ZERO) continue;
    if (nodesOfKind([residual], "field").length === 0) {
      const hint = `Write what is to vanish, as in zero: ${name} - 1.`;
      throw new InputError("this does not depend on the solution", { path: place, hint });
    }
    state("zero", `${show(residual, written)} = 0`, () => residual);
  }
  return conditions;
}

function normalOf(face: Face, dimension: number, path: KeyPath): Node[] {
  const normal = outwardNormal(face, dimension);
  if (normal.every((entry) => entry.op !== "constant" || Number.isFinite(entry.value))) return normal;
  const hint = "Write domain.inside as an expression that falls to 0 with a slope, such as 1 - x1^2 - x2^2.";
  throw new InputError("this condition needs a normal, and domain.inside gives none", { path, hint });
}

/** A coefficient times a field, or this field's part of that product. */
function timesField(
  written: Expression,
  path: KeyPath,
  { name, complex }: Pick<Statement, "name" | "complex">,
  language: Language,
): Node {
  if (!complex) return mul(language.scalar(written, path, "space-time"), field(name));
  const [re, im] = (["re", "im"] as const).map((part) => language.scalar(written, path, "space-time", part));
  const [other, sign] = complex.part === "re" ? (["im", -1] as const) : (["re", 1] as const);
  return add(mul(re, field(name)), mul(sign, im, field(partName(complex.name, other))));
}

/** No flux: n · (diffusion ∇u − drift u) = 0. */
export function compileReflecting(form: Form, path: KeyPath, { name }: Statement): OnFace {
  if (form.type !== "fokker-planck") {
    const hint = "Write neumann: 0 for an insulated wall, or zero: with the expression for the flux.";
    throw new InputError("reflecting needs an equation stated by drift and diffusion", { path, hint });
  }
  const fluxAlong = (axis: number): Node =>
    sub(
      add(...form.diffusionMatrix[axis].map((entry, j) => mul(entry, field(name, [j])))),
      mul(form.drift[axis], field(name)),
    );
  return (face) => {
    const normal = normalOf(face, form.drift.length, path);
    const residual = add(...normal.map((entry, axis) => (entry === ZERO ? ZERO : mul(entry, fluxAlong(axis)))));
    return { type: "reflecting", text: "no flux", residual, path };
  };
}
