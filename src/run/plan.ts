import type { LoadedConfig } from "../config/load.ts";
import type { Bounds } from "../problem/domain/box.ts";
import { resolveReference } from "../reference/resolve.ts";
import type { Resolved } from "../solver/method.ts";
import { resolve } from "../solver/solve.ts";
import { InputError } from "../support/errors.ts";

export interface Plan {
  readonly method: Resolved;
  readonly reference: ReturnType<typeof resolveReference>;
}

/** Adds the file and the line to an error about one of the config's settings. */
export function explained(loaded: LoadedConfig, error: unknown): unknown {
  return error instanceof InputError && error.details.path ? loaded.explain(error) : error;
}

/** Fills in the defaults. Cheap, so settings that make no sense are refused before any work. */
export function planOf(loaded: LoadedConfig): Plan {
  const { problem, exact, config } = loaded;
  try {
    return { method: resolve(problem, config), reference: resolveReference(problem, exact, config.reference) };
  } catch (error) {
    throw explained(loaded, error);
  }
}

/** On an unbounded domain, the region in which a network that is not Gaussian stands for the solution. */
export const windowOf = ({ sampler: { lower, upper } = {} }: Resolved): Bounds | undefined =>
  lower && upper && { lower, upper };
