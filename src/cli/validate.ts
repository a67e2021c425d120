import { stringify } from "yaml";
import { describeProblem } from "../config/describe.ts";
import { type LoadedConfig, loadConfig } from "../config/load.ts";
import { finalClock, savedTimes, userTime } from "../problem/clock.ts";
import { changesSize } from "../run/networks.ts";
import { explained, planOf } from "../run/plan.ts";
import { counted, say } from "../run/wording.ts";
import { createNetwork } from "../solver/network/create.ts";
import { InputError } from "../support/errors.ts";
import { describeFailure } from "./failure.ts";

const inline = (value: unknown): string => stringify(value, { collectionStyle: "flow", lineWidth: 0 }).trim();

function describeMethod(loaded: LoadedConfig): string[] {
  const { config, problem } = loaded;
  const { method, reference } = planOf(loaded);
  const settings = { ...method, reference, output: config.output, seed: config.seed, backend: config.backend };
  const size = changesSize(problem, method)
    ? "Units come and go during the run, as the tolerance asks"
    : counted(createNetwork(problem, method.network).parameterNames.length, "parameter");
  const saved = counted(savedTimes(problem.time, config.output.every).length, "saved time");
  return [
    ...Object.entries(settings).map(([key, value]) => `${key}: ${inline(value)}`),
    "",
    ...(method.galerkin?.regularization === undefined ? ["The regularisation adapts during the run"] : []),
    size,
    `${saved}, up to t = ${userTime(problem.time, finalClock(problem.time))}`,
    ...loaded.notes,
    ...loaded.warnings.map((warning) => `warning: ${warning}`),
    ...(loaded.variants.length > 0 ? [`Variants: ${loaded.variants.join(", ")}`] : []),
  ];
}

function report(file: string, overrides: Parameters<typeof loadConfig>[1]): string {
  const loaded = loadConfig(file, overrides);
  try {
    const body = [...describeProblem(loaded), "", ...describeMethod(loaded)].map((line) => `  ${line}`.trimEnd());
    return `${file}${loaded.variant ? ` (${loaded.variant})` : ""} is valid\n${body.join("\n")}\n`;
  } catch (error) {
    throw explained(loaded, error);
  }
}

/** Every file is checked, whatever was wrong with the ones before it. */
export function validate(files: readonly string[], overrides: Parameters<typeof loadConfig>[1]): void {
  for (const [index, file] of files.entries()) {
    try {
      process.stdout.write((index > 0 ? "\n" : "") + report(file, overrides));
    } catch (error) {
      if (files.length === 1 || !(error instanceof InputError)) throw error;
      const { message, status } = describeFailure(error);
      say(message);
      process.exitCode = status;
    }
  }
}
