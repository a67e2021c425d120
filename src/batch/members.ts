/** The members of a sweep, and where each keeps its files. */
import { createHash } from "node:crypto";
import { gpuBackendsFor } from "../backend/select.ts";
import type { GpuName } from "../backend/tfjs/devices/packages.ts";
import { type LoadedConfig, loadConfig } from "../config/load.ts";
import { planOf } from "../run/plan.ts";
import type { Config } from "../schema/config.ts";
import { workloadOf } from "../solver/solve.ts";
import { InputError } from "../support/errors.ts";
import { combinations, type Setting } from "./vary.ts";

export interface Member {
  /** The name of its run's folder. It depends on the settings alone, so longer lists find the earlier members. */
  readonly name: string;
  readonly settings: readonly Setting[];
  readonly config: Config;
  /** The tables that the config reads. */
  readonly files?: LoadedConfig["files"];
  /** Those that it would try. */
  readonly gpuBackends?: readonly GpuName[];
  /** Why this combination of settings cannot be run. */
  readonly fault?: InputError;
}

export interface MemberOptions {
  readonly vary: readonly string[];
  readonly variant?: string;
  readonly set?: readonly string[];
  readonly seed?: number;
  readonly tolerance?: string;
  readonly backend?: string;
}

/** Relative to the sweep's folder. */
export const configFileOf = (name: string): string => `configs/${name}.yaml`;
export const logFileOf = (name: string): string => `logs/${name}.log`;

const LONGEST_NAME = 100;

/** Readable, and safe in any shell and file system. A hash tells apart the settings that lose something on the way. */
export function memberName(settings: readonly Setting[]): string {
  const name = settings.map(({ key, value }) => `${key}=${value}`).join("_");
  const isPlain = settings.every(({ key, value }) => /^[a-z][\w.]*$/i.test(key) && /^[a-z\d.+-]*[a-z\d]$/.test(value));
  if (isPlain && name.length <= LONGEST_NAME) return name;
  const readable = name.replace(/[^\w.=+-]+/g, "-").replace(/^\W+/, "");
  const hash = createHash("sha256").update(JSON.stringify(settings)).digest("hex");
  return `${readable.slice(0, LONGEST_NAME).replace(/-$/, "")}-${hash.slice(0, 8)}`;
}

/** The config reader takes varied settings for `--set`, but a message should name the flag that was typed. */
function blamingVary(error: unknown, varied: readonly string[]): InputError {
  if (!(error instanceof InputError)) throw error;
  const message = varied.reduce((text, one) => text.replace(`--set ${one}`, () => `--vary ${one}`), error.message);
  return new InputError(message, error.details);
}

function memberOf(file: string, settings: Setting[], options: MemberOptions): Member {
  const { variant, seed, backend, tolerance, set = [] } = options;
  const varied = settings.map(({ key, value }) => `${key}=${value}`);
  const name = memberName(settings);
  let loaded: LoadedConfig | undefined;
  try {
    loaded = loadConfig(file, { variant, seed, backend, tolerance, set: [...set, ...varied] });
    const { problem, config, files } = loaded;
    const workload = workloadOf(problem, planOf(loaded).method);
    return { name, settings, config, files, gpuBackends: gpuBackendsFor({ name: config.backend, workload }) };
  } catch (error) {
    const fault = blamingVary(error, varied);
    if (!loaded) throw fault;
    return { name, settings, config: loaded.config, fault };
  }
}

/** A wrong key, type or expression refuses the whole sweep; settings that only clash with each other fail one member. */
export function membersOf(file: string, options: MemberOptions): Member[] {
  const rows = combinations(options.vary);
  const fixed = (["seed", "backend", "tolerance"] as const).find(
    (flag) => options[flag] !== undefined && rows[0].some(({ key }) => key === flag),
  );
  if (fixed) throw new InputError(`--${fixed} contradicts --vary ${fixed}`, { hint: "Give only one of them." });
  const members = rows.map((settings) => memberOf(file, settings, options));
  if (members.every((member) => member.fault)) throw members[0].fault;
  return members;
}
