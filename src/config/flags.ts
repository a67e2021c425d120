/** --set, --tolerance, --seed and --backend as layers. */
import { InputError } from "../support/errors.ts";
import { excerptAt, formatFault } from "./excerpt.ts";
import { type Layer, valueLayer } from "./layer.ts";
import { readYaml } from "./yaml.ts";
import { YamlFault } from "./yaml-faults.ts";
import { DEEPEST_NESTING } from "./yaml-size.ts";

export interface Overrides {
  readonly variant?: string;
  /** Each is key.path=value, where the value is YAML. */
  readonly set?: readonly string[];
  readonly tolerance?: string;
  readonly seed?: number;
  readonly backend?: string;
}

export function flagLayers({ set = [], tolerance, seed, backend }: Overrides): Layer[] {
  const layers = set.map(setLayer);
  if (tolerance !== undefined) layers.push(valueLayer({ tolerance }, `--tolerance ${tolerance}`, ["tolerance"]));
  if (seed !== undefined) layers.push(valueLayer({ seed }, `--seed ${seed}`, ["seed"]));
  if (backend !== undefined) layers.push(valueLayer({ backend }, `--backend ${backend}`, ["backend"]));
  return layers;
}

function setLayer(assignment: string): Layer {
  const label = `--set ${assignment}`;
  const [, keys = "", written = ""] = /^([^=]*)=(.*)$/s.exec(assignment) ?? [];
  const path = keys
    .replace(/\[(\d+)\]/g, ".$1")
    .split(".")
    .map((key) => key.trim());
  if (written.trim() === "" || path.length > DEEPEST_NESTING || path.some((key) => ["", "__proto__"].includes(key))) {
    const hint = "For example: --set network.units=20. The value null removes a key.";
    throw new InputError(formatFault(`${label}: expected key.path=value`, undefined, hint));
  }
  const value = path.reduceRight((inner, key) => ({ [key]: inner }), readValue(written, label));
  return valueLayer(value, label, path);
}

function readValue(written: string, label: string): unknown {
  try {
    return readYaml(written).value;
  } catch (error) {
    if (!(error instanceof YamlFault)) throw error;
    const excerpt = excerptAt(written, error.offset, false);
    throw new InputError(formatFault(`${label}: ${error.message}`, excerpt, error.hint));
  }
}
