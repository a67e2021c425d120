import { InputError } from "../../../support/errors.ts";
import type { Method } from "../../method.ts";

export function refuse(when: unknown, path: string, message: string, hint?: string): void {
  if (when) throw new InputError(message, { path: path.split("."), hint });
}

export const GAUSSIANS = ["gaussian", "periodic-gaussian"];
const ADAPTIVE = ["rk45", "esdirk4"];

type Section = Exclude<keyof Method, "tolerance">;

/** Keys that only some types of their section use. */
const KEYS_BY_TYPE: { [Name in Section]?: { [Key in keyof Method[Name]]?: readonly string[] } } = {
  network: {
    layers: ["mlp"],
    covariance: GAUSSIANS,
    nonnegative: GAUSSIANS,
    quadratic: ["derived"],
    formula: ["formula"],
    parameters: ["formula"],
  },
  fit: { learningRate: ["adam"] },
  sampler: { kappa: ["mixture"] },
  integrator: {
    step: ["euler", "rk4", "backward-euler"],
    solver: ["backward-euler"],
    stepping: ["backward-euler"],
    iterations: ["backward-euler"],
    learningRate: ["backward-euler"],
    rtol: ADAPTIVE,
    atol: ADAPTIVE,
    minStep: ADAPTIVE,
    maxStep: ADAPTIVE,
  },
};

export function checkKeys(name: Section, section: { type: string }): void {
  for (const [key, types] of Object.entries(KEYS_BY_TYPE[name] ?? {})) {
    const message = `${name}.${key} does not apply to the type ${section.type}`;
    refuse(key in section && !types.includes(section.type), `${name}.${key}`, message, `it is for ${types.join(", ")}`);
  }
}
