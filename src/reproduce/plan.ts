/** Turns experiments into runs, each with a folder of its own. Nothing is written. */
import { join } from "node:path";
import { loadConfig } from "../config/load.ts";
import { readCheckpoint } from "../output/checkpoint.ts";
import { contentsOf } from "../output/folder.ts";
import { isRunOf } from "../run/job.ts";
import type { RunOptions } from "../run/run.ts";
import type { Config } from "../schema/config.ts";
import { InputError } from "../support/errors.ts";
import { didYouMean } from "../support/suggest.ts";
import type { Experiment } from "./programme.ts";

export interface Request {
  readonly out: string;
  readonly quick?: boolean;
  readonly backend?: string;
  readonly threads?: number;
  readonly seed?: number;
}

export interface Task {
  /** EXPERIMENT or EXPERIMENT/VARIANT. */
  readonly id: string;
  readonly label: string;
  /** Its place among the experiment's runs, which picks its colour and dash. */
  readonly place: number;
  readonly isComparison: boolean;
  /** Its experiment was asked for. The others are drawn if an earlier call has run them. */
  readonly isWanted: boolean;
  readonly folder: string;
  readonly config: Config;
  readonly options: RunOptions;
}

/** Whether its folder holds a run of this very config, finished or not. */
export function hasBegun({ folder, config }: Task): boolean {
  const checkpoint = readCheckpoint(folder);
  return checkpoint !== undefined && isRunOf(checkpoint, config);
}

/** The config as shipped, its comparisons and, at full size, its other variants. */
function tasksOf(experiment: Experiment, isWanted: boolean, { out, quick, ...flags }: Request): Task[] {
  const { name, file, comparisons = {} } = experiment;
  const variants = new Set([...Object.keys(comparisons), ...(quick ? [] : loadConfig(file).variants)]);
  return [undefined, ...variants].map((variant, place) => {
    const comparison = variant === undefined ? undefined : comparisons[variant];
    const reductions = [`name=${name}-reduced`, ...(experiment.quick ?? []), ...(comparison?.quick ?? [])];
    const folder = join(out, variant ? `${name}-${variant}` : name);
    const options = { ...flags, file, variant, set: quick ? reductions : [], out: folder, resumeIfUnfinished: true };
    return {
      id: variant ? `${name}/${variant}` : name,
      label: comparison?.label ?? variant ?? experiment.label,
      place,
      isComparison: comparison !== undefined,
      isWanted,
      folder,
      config: loadConfig(file, options).config,
      options,
    };
  });
}

function findName(typed: string, known: readonly string[]): string {
  const name = typed.toLowerCase().replace(/^.*[\\/]|\.ya?ml$/g, "");
  if (known.includes(name)) return name;
  const hint = [didYouMean(name, known), `The experiments are ${known.join(", ")}.`].filter(Boolean).join(" ");
  throw new InputError(`there is no experiment named "${typed}"`, { hint });
}

/** With no `names`, all experiments are wanted. */
export function planTasks(experiments: readonly Experiment[], names: readonly string[], request: Request): Task[] {
  const known = experiments.map(({ name }) => name);
  const wanted = names.length > 0 ? names.map((name) => findName(name, known)) : known;
  const tasks = experiments.flatMap((experiment) => tasksOf(experiment, wanted.includes(experiment.name), request));
  const taken = tasks.filter((task) => task.isWanted && contentsOf(task.folder).length > 0 && !hasBegun(task));
  if (taken.length === 0) return tasks;
  throw new InputError(`something other than the wanted run is in ${taken.map(({ folder }) => folder).join(", ")}`, {
    hint: "If it was run with another --quick, --seed or --backend, repeat those. Else remove it, or choose another --out. An upgrade of ngal can change the bundled configs too.",
  });
}
