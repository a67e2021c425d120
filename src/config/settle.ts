/** From the merged layers to a complete config and the problem that it states. */
import type { Integral } from "../expression/integrals.ts";
import { Language } from "../expression/language.ts";
import type { Node } from "../graph/node.ts";
import { buildProblem } from "../problem/build.ts";
import { finalClock } from "../problem/clock.ts";
import { fieldNames, statementsOf } from "../problem/fields.ts";
import { buildReported } from "../problem/integrals.ts";
import type { Problem } from "../problem/problem.ts";
import type { Config, Settings } from "../schema/config.ts";
import { InputError } from "../support/errors.ts";
import { LIMITS } from "../support/limits.ts";
import { evaluateConstants, fillDefaults, respell } from "./conform.ts";
import { checkOverlay, checkSettings } from "./schema-faults.ts";
import { withoutNulls } from "./values.ts";

export interface Settled {
  readonly config: Config;
  readonly problem: Problem;
  /** The known solution of each field, in the time and the coordinates. */
  readonly exact?: Node[];
  /** Those of `output.integrals`, in the run's clock. */
  readonly integrals: readonly Integral[];
}

const DEFAULT_INTERVALS = { everywhere: 100, atFocus: 20 };

/** `added` are the definitions that flags brought in. One that goes unused is a misspelling, and would change nothing. */
export function settle(merged: unknown, defaultName: string, added: readonly string[]): Settled {
  const respelt = respell(merged);
  checkOverlay(respelt);
  const present = withoutNulls(respelt);
  checkSettings(present);
  const written = fillDefaults(present) as Settings;
  const language = languageOf(written);
  const settings = evaluateConstants(written, language) as Settings;
  // Ranges can be checked only now that constants are numbers.
  checkSettings(settings);
  checkLabels(settings);
  const { problem, exact } = buildProblem(settings.pde, settings.time, language);
  const integrals = buildReported(settings.output?.integrals ?? {}, problem, language);
  for (const key of added) language.checkUsed(key);
  const output = { ...settings.output, every: savingInterval(problem, settings.output) };
  const config = fillDefaults({ name: defaultName, ...settings, output }) as Config;
  return { config, problem, exact, integrals };
}

function languageOf({ pde, time }: Settings): Language {
  const complex = statementsOf(pde).flatMap((field) => field.complex?.name ?? []);
  const language = new Language({ dimension: pde.dimension, fields: fieldNames(pde), complex, define: pde.define });
  // Every vector is as long as the dimension, so it is checked before any is built.
  checkSettings({ pde: { ...pde, dimension: language.dimension }, time });
  language.checkDefinitions();
  return language;
}

function checkLabels({ name, description }: Settings): void {
  for (const [key, text] of Object.entries({ name, description })) {
    if (/\p{Cc}/u.test(text ?? "")) throw new InputError("must be one line of text", { path: [key] });
  }
  if (name === "") throw new InputError("must not be empty", { path: ["name"] });
  if (name && /^([/\\]|[A-Za-z]:[/\\])|(^|[/\\])\.\.([/\\]|$)/.test(name)) {
    throw new InputError("a name cannot be a path", { path: ["name"], hint: "Choose the run's folder with --out." });
  }
}

function savingInterval({ time, domain }: Problem, output: Settings["output"]): number {
  const intervals = DEFAULT_INTERVALS[domain.focus ? "atFocus" : "everywhere"];
  const every = output?.every ?? Number(((time.end - time.start) / intervals).toPrecision(15));
  const path = ["output", "every"];
  const count = (finalClock(time) - time.start) / every;
  if (!(count <= LIMITS.savedTimes)) {
    const fault = `this would save ${count.toPrecision(3)} times; the limit is ${LIMITS.savedTimes}`;
    throw new InputError(fault, { path, hint: "Save less often." });
  }
  // Saved times are rounded to fifteen digits.
  if (every < 1e-13 * Math.max(Math.abs(time.start), Math.abs(finalClock(time)))) {
    const hint = "Let the time start nearer to 0, or save less often.";
    throw new InputError("saved times would be too close together to tell apart", { path, hint });
  }
  return every;
}
