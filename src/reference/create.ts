import type { Node } from "../graph/node.ts";
import type { Bounds } from "../problem/problem.ts";
import { InputError } from "../support/errors.ts";
import { exactReference } from "./exact.ts";
import { feynmanKacReference } from "./feynman-kac/feynman-kac.ts";
import { characteristicsReference } from "./flow/characteristics.ts";
import { momentsReference } from "./flow/moments.ts";
import { gridReference } from "./grid/grid.ts";
import { monteCarloReference, scoutExtent } from "./monte-carlo/simulate.ts";
import type { Reference, ReferenceContext } from "./reference.ts";
import { obstacleTo, type ReferenceSettings } from "./resolve.ts";

/** For settings that `resolveReference` gave. Undefined for the type `none`. */
export async function createReference(
  context: ReferenceContext,
  settings: ReferenceSettings,
  exact?: readonly Node[],
): Promise<Reference | undefined> {
  const { form } = context.problem;
  const { type } = settings;
  if (type === "none") return undefined;
  if (type === "grid") return gridReference(context, settings);
  if (type === "feynman-kac") return feynmanKacReference(context, settings);
  if (type === "exact" && exact) return exactReference(context, exact);
  if (type === "characteristics" && form.type === "transport") return characteristicsReference(context, form.velocity);
  if (type === "moments" && form.type === "fokker-planck")
    return momentsReference(context, form, settings.kdeSamples ?? 0);
  if (type === "monte-carlo" && form.type === "fokker-planck") return monteCarloReference(context, form, settings);
  throw new Error(`the reference ${type} does not fit the problem`);
}

/** Where the solution will go on an unbounded domain, if the form of the equation tells that cheaply. */
export async function foreseeExtent(given: ReferenceContext): Promise<Bounds | undefined> {
  // No reference was asked for, so its troubles are not the user's.
  const context = { ...given, monitor: { ...given.monitor, warn: (): void => undefined } };
  const { problem } = context;
  const { form } = problem;
  if (form.type === "transport" && !obstacleTo("characteristics", problem))
    return (await characteristicsReference(context, form.velocity)).extent;
  if (form.type !== "fokker-planck" || obstacleTo("monte-carlo", problem)) return undefined;
  try {
    return obstacleTo("moments", problem)
      ? await scoutExtent(context, form)
      : (await momentsReference(context, form, 0)).extent;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
