/** The forms that an equation can take, each brought down to its time derivative. */
import type { Language } from "../expression/language.ts";
import { add, field, mul, neg, sub } from "../graph/build.ts";
import type { Node } from "../graph/node.ts";
import type { PdeConfig } from "../schema/pde.ts";
import { InputError } from "../support/errors.ts";
import { checkedDiffusion, type Diffusion, scalarDiffusion } from "./diffusion.ts";
import { SOLE_FIELD, statementsOf } from "./fields.ts";
import type { Region } from "./probes.ts";

export type Form =
  | { readonly type: "rhs" }
  | { readonly type: "transport"; readonly velocity: readonly Node[] }
  | {
      readonly type: "fokker-planck";
      readonly drift: readonly Node[];
      readonly diffusionMatrix: Diffusion;
    };

export interface Equation {
  readonly form: Form;
  /** One for each real field. */
  readonly rhs: readonly Node[];
}

const FORMS = "State the equation by rhs, by velocity, by drift and diffusion, or by fields.";

export function buildEquation(pde: PdeConfig, language: Language, region: Region): Equation {
  checkOneForm(pde);
  const statements = statementsOf(pde);
  if (pde.fields || pde.rhs !== undefined) {
    const rhs = statements.map(({ rhs = 0, path, complex }) =>
      language.scalar(rhs, [...path, "rhs"], "equation", complex?.part),
    );
    return { form: { type: "rhs" }, rhs };
  }
  if (statements[0].complex) throw new InputError("a complex equation is stated by rhs", { path: ["pde", "complex"] });
  if (pde.velocity === undefined) return fokkerPlanck(pde, language, region);
  const velocity = language.vector(pde.velocity, ["pde", "velocity"], "coefficient");
  return { form: { type: "transport", velocity }, rhs: [neg(derivativeAlong(velocity))] };
}

function checkOneForm(pde: PdeConfig): void {
  const keys = ["rhs", "velocity", pde.drift === undefined ? "diffusion" : "drift", "fields"] as const;
  const [first, second] = keys.filter((key) => pde[key] !== undefined);
  if (!first) throw new InputError("there is no equation", { path: ["pde"], hint: FORMS });
  if (second) {
    const hint = `${FORMS} In a variant or with --set, remove a key with null.`;
    throw new InputError(`cannot be given together with ${first}`, { path: ["pde", second], hint });
  }
}

/** vector · ∇u */
function derivativeAlong(vector: readonly Node[]): Node {
  return add(...vector.map((entry, axis) => mul(entry, field(SOLE_FIELD, [axis]))));
}

/** −∇·(drift u) is kept as −drift · ∇u − (∇·drift) u: the divergence is often a constant. */
function fokkerPlanck(pde: PdeConfig, language: Language, region: Region): Equation {
  const drift = language.vector(pde.drift ?? 0, ["pde", "drift"], "coefficient");
  const diffusionMatrix = checkedDiffusion(
    language.matrix(pde.diffusion ?? 0, ["pde", "diffusion"], "coefficient"),
    region,
  );
  const slopes = drift.map((entry, axis) => language.derivative(entry, axis, ["pde", "drift"]));
  const outflow = add(derivativeAlong(drift), mul(add(...slopes), field(SOLE_FIELD)));
  const form = { type: "fokker-planck", drift, diffusionMatrix } as const;
  return { form, rhs: [sub(spreading(diffusionMatrix), outflow)] };
}

/** Σ D[i, j] ∂i ∂j u */
function spreading(matrix: Diffusion): Node {
  const second = (i: number, j: number): Node => field(SOLE_FIELD, [i, j]);
  const scalar = scalarDiffusion(matrix);
  if (scalar) return mul(scalar, add(...matrix.map((_, i) => second(i, i))));
  const lowerRow = (row: readonly Node[], i: number): Node =>
    add(...row.slice(0, i + 1).map((entry, j) => mul(j < i ? 2 : 1, entry, second(i, j))));
  return add(...matrix.map(lowerRow));
}
