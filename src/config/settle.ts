/** From the merged layers to a complete config and the problem that it states. */
import type { Integral } from "../expression/integrals.ts";
import { Language } from "../expression/language.ts";
import type { Differentiate } from "../expression/scope.ts";
import type { Node } from "../graph/node.ts";
import { buildAnsatz } from "../problem/ansatz.ts";
import { buildProblem } from "../problem/build.ts";
import { finalClock } from "../problem/clock.ts";
import { fieldNames, statementsOf } from "../problem/fields.ts";
import { buildReported } from "../problem/integrals.ts";
import type { Problem } from "../problem/problem.ts";
import { checkTableUses, type TableUse } from "../problem/table-use.ts";
import type { Config, Settings } from "../schema/config.ts";
import { InputError } from "../support/errors.ts";
import { DEFAULT_TOLERANCE, LIMITS } from "../support/limits.ts";
import { TableFiles } from "../tables/files.ts";
import { DataFunctions } from "../tables/functions.ts";
import { evaluateConstants, fillDefaults, respell } from "./conform.ts";
import { referringToCopies } from "./copies.ts";
import { type Remarks, withJumpsSmoothed } from "./jumps.ts";
import { checkOverlay, checkSettings } from "./schema-faults.ts";
import { withoutNulls } from "./values.ts";

export interface Settled extends Remarks {
  readonly config: Config;
  readonly problem: Problem;
  /** The known solution of each field, in the time and the coordinates. */
  readonly exact?: Node[];
  /** Those of `output.integrals`, in the run's clock. */
  readonly integrals: readonly Integral[];
  /** The uses of tables whose arguments depend on the solution. The run must keep them within range. */
  readonly tableUses: readonly TableUse[];
  /** The tables' bytes, by the relative paths that `config` has for them. They go beside it wherever it is written. */
  readonly files: ReadonlyMap<string, Uint8Array>;
}

const DEFAULT_INTERVALS = { everywhere: 100, atFocus: 20 };

/** `added` are the definitions that flags brought in. One that goes unused is a misspelling, and would change nothing. */
export function settle(merged: unknown, defaultName: string, added: readonly string[], directory?: string): Settled {
  const respelt = respell(merged);
  checkOverlay(respelt);
  const present = withoutNulls(respelt);
  checkSettings(present);
  const written = fillDefaults(present) as Settings;
  const files = new TableFiles(directory);
  const data = new DataFunctions(written.pde.data ?? {}, files);
  const { settings, ...stated } = withJumpsSmoothed(
    (differentiate) => {
      const language = languageOf(written, data, differentiate);
      const settings = evaluateConstants(written, language) as Settings;
      // Ranges can be checked only now that constants are numbers.
      checkSettings(settings);
      checkLabels(settings);
      const { problem, exact } = buildProblem(settings.pde, settings.time, language, files);
      const integrals = buildReported(settings.output?.integrals ?? {}, problem, language);
      const ansatz = buildAnsatz(settings.network, problem, language);
      for (const key of added) language.checkUsed(key);
      return { settings, problem: { ...problem, ansatz }, exact, integrals };
    },
    (built) => built.settings.tolerance ?? DEFAULT_TOLERANCE,
  );
  const { problem, exact, integrals } = stated;
  const reported = [...(exact ?? []), ...integrals.map(({ integrand }) => integrand)];
  const tableUses = checkTableUses(problem, data.ranges, reported);
  const output = { ...settings.output, every: savingInterval(problem, settings.output) };
  const config = fillDefaults({
    name: defaultName,
    ...settings,
    pde: referringToCopies(settings.pde, files),
    output,
  }) as Config;
  return { ...stated, config, tableUses, files: files.copies };
}

function languageOf({ pde, time }: Settings, data: DataFunctions, differentiate: Differentiate): Language {
  const complex = statementsOf(pde).flatMap((field) => field.complex?.name ?? []);
  const language = new Language({
    dimension: pde.dimension,
    fields: fieldNames(pde),
    complex,
    tables: data.byName,
    define: pde.define,
    differentiate,
  });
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
