/** The forms that an equation can take, each brought down to its time derivative. */
import type { Language } from "../expression/language.ts";
import { add, field, mul, neg, sub } from "../graph/build.ts";
import { spatialDerivative } from "../graph/derivative.ts";
import type { Node } from "../graph/node.ts";
import { topologicalOrder } from "../graph/walk.ts";
import type { PdeConfig } from "../schema/pde.ts";
import { InputError } from "../support/errors.ts";
import { SOLE_FIELD } from "./fields.ts";
import type { Form } from "./problem.ts";

export interface Equation {
  readonly form: Form;
  /** One for each field. */
  readonly rhs: readonly Node[];
}

const FORMS = "State the equation by rhs, by velocity, by drift and diffusion, or by fields.";

export function buildEquation(pde: PdeConfig, language: Language): Equation {
  checkOneForm(pde);
  if (pde.fields) {
    const rhs = Object.entries(pde.fields).map(([name, written]) =>
      language.scalar(written.rhs, ["pde", "fields", name, "rhs"], "fields"),
    );
    return { form: { type: "rhs" }, rhs };
  }
  if (pde.rhs !== undefined)
    return { form: { type: "rhs" }, rhs: [language.scalar(pde.rhs, ["pde", "rhs"], "fields")] };
  if (pde.velocity === undefined) return fokkerPlanck(pde, language);
  const velocity = language.vector(pde.velocity, ["pde", "velocity"], "space-time");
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
  const stray = (["initial", "exact"] as const).find((key) => pde.fields && pde[key] !== undefined);
  if (stray) throw new InputError(`in a system, each of the fields has its own ${stray}`, { path: ["pde", stray] });
}

/** vector · ∇u */
function derivativeAlong(vector: readonly Node[]): Node {
  return add(...vector.map((entry, axis) => mul(entry, field(SOLE_FIELD, [axis]))));
}

/** −∇·(drift u) is kept as −drift · ∇u − (∇·drift) u: the divergence is often a constant. */
function fokkerPlanck(pde: PdeConfig, language: Language): Equation {
  const drift = language.vector(pde.drift ?? 0, ["pde", "drift"], "space-time");
  const diffusion = language.scalar(pde.diffusion ?? 0, ["pde", "diffusion"], "space-time");
  if (diffusion.op === "constant" && diffusion.value < 0) {
    throw new InputError(`must not be negative, but is ${diffusion.value}`, { path: ["pde", "diffusion"] });
  }
  const slopes = drift.map((entry, axis) => {
    language.budget.spend(topologicalOrder([entry]).length, { path: ["pde", "drift"] });
    return spatialDerivative(entry, axis);
  });
  const laplacian = add(...drift.map((_, axis) => field(SOLE_FIELD, [axis, axis])));
  const outflow = add(derivativeAlong(drift), mul(add(...slopes), field(SOLE_FIELD)));
  return { form: { type: "fokker-planck", drift, diffusion }, rhs: [sub(mul(diffusion, laplacian), outflow)] };
}
