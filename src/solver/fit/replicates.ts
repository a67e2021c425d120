import { ZERO } from "../../graph/build.ts";
import { randomStream } from "../../maths/random.ts";
import type { Memo } from "../memo.ts";
import type { Model } from "../model.ts";
import { coefficientBlocks, countEntries } from "../network/layout.ts";
import { createFitter, type Fit, type Fitter } from "./fit.ts";
import { startingFromSource } from "./source.ts";

/** One fit for each replicate, lazily. */
export async function* fitReplicates(model: Model, memo: Memo): AsyncGenerator<Fit> {
  const { method, seed, monitor } = model;
  const fit =
    (await createSourceFitter(model, memo.part("survey"))) ??
    (await createFitter(model, memo.part("survey"))).replicate;
  for (let replicate = 0; replicate < method.fit.replicates; replicate++) {
    monitor.progress("fit", replicate / method.fit.replicates, `${method.network.units} units`);
    yield await memo
      .part("fit", replicate)
      .once((inner) => fit(replicate, randomStream(seed, "fit", replicate), inner));
  }
}

/** Units of no height cannot move, so for a start from zero they are fitted to the source and then flattened. */
async function createSourceFitter(model: Model, surveyMemo: Memo): Promise<Fitter["replicate"] | undefined> {
  const { domain, fields } = model.problem;
  const fromZero = domain.faces.length === 0 && fields.every(({ initial }) => initial === ZERO);
  const problem = fromZero && !model.method.network.nonnegative && startingFromSource(model.problem);
  if (!problem) return undefined;
  const fit = await createFitter({ ...model, problem }, surveyMemo);
  return async (replicate, random, memo) => {
    const found = await fit.replicate(replicate, random, memo);
    return { ...found, theta: found.theta.slice().fill(0, 0, countEntries(coefficientBlocks(model.network.blocks))) };
  };
}
