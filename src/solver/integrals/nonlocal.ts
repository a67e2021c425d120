/** The values of `integral(e)` in an equation, which its graphs take as scalars. */
import type { Inputs } from "../../graph/interpret.ts";
import { Kernels } from "../context.ts";
import type { Model } from "../model.ts";
import { THETA } from "../network/network.ts";
import { Quadrature, type Rule } from "./quadrature.ts";

/** The rule's scalars, and the integrals on its points. */
export function nonlocalScalars(model: Model): (rule: Rule) => Promise<Inputs["scalars"]> {
  const { integrals } = model.problem;
  const quadrature = integrals.length > 0 ? new Quadrature(model) : undefined;
  const integrators = integrals.map(({ integrand }) => (quadrature as Quadrature).integrator([integrand]));
  return async ({ inputs, incidence }) => {
    const scalars = { ...inputs.scalars };
    // One by one, since an integrand may hold those before it.
    for (const [k, { name }] of integrals.entries()) {
      [scalars[name]] = await integrators[k]({ inputs: { ...inputs, scalars }, incidence });
    }
    return scalars;
  };
}

/** From now on, every kernel of the model gets the integrals at its own t and θ. */
export function supplyIntegrals(model: Model): void {
  if (model.problem.integrals.length === 0) return;
  const plain = { ...model, kernels: model.kernels.adopt(new Kernels(model)) };
  const [quadrature, scalarsOn] = [new Quadrature(plain), nonlocalScalars(plain)];
  const { units } = model.method.network;
  let last: { t: number; theta: Float64Array; scalars: Inputs["scalars"] } | undefined;
  model.kernels.supply(async ({ scalars, vectors }) => {
    const [t, theta] = [scalars?.t, vectors?.[THETA]];
    if (t === undefined || !theta) return scalars;
    if (last?.t !== t || last.theta.some((value, i) => value !== theta[i])) {
      last = { t, theta: theta.slice(), scalars: await scalarsOn(quadrature.ruleAt({ t, theta, units }, 1)) };
    }
    return { ...last.scalars, ...scalars };
  });
}
