import { ZERO } from "../../graph/build.ts";
import { randomStream } from "../../maths/random.ts";
import type { Model } from "../context.ts";
import { coefficientBlocks, countEntries } from "../network/layout.ts";
import { createFitter, type Fit, type Fitter } from "./fit.ts";
import { startingFromSource } from "./source.ts";

/** One fit for each replicate, lazily. */
export async function* fitReplicates(model: Model): AsyncGenerator<Fit> {
  const { method, seed, monitor } = model;
  const fit = (await createSourceFitter(model)) ?? (await createFitter(model));
  for (let replicate = 0; replicate < method.fit.replicates; replicate++) {
    monitor.progress("fit", replicate / method.fit.replicates, `${method.network.units} units`);
    yield await fit(replicate, randomStream(seed, "fit", replicate));
  }
}

/** Units of no height cannot move, so for a start from zero they are fitted to the source and then flattened. */
async function createSourceFitter(model: Model): Promise<Fitter | undefined> {
  const { domain, fields } = model.problem;
  const fromZero = domain.type !== "box" && fields.every(({ initial }) => initial === ZERO);
  const problem = fromZero && !model.method.network.nonnegative && startingFromSource(model.problem);
  if (!problem) return undefined;
  const fit = await createFitter({ ...model, problem });
  return async (replicate, random) => {
    const found = await fit(replicate, random);
    found.theta.fill(0, 0, countEntries(coefficientBlocks(model.network.blocks)));
    return found;
  };
}
