import { InputError } from "../support/errors.ts";
import { didYouMean } from "../support/suggest.ts";
import { respell } from "./conform.ts";
import { formatFault } from "./excerpt.ts";
import { explaining, type Layer, layerWithin } from "./layer.ts";
import { checkOverlay } from "./schema-faults.ts";
import { isMapping, type Mapping } from "./values.ts";

export type Variants = ReadonlyMap<string, Layer>;

/** Keys and types are checked in every part, so that a slip does not wait for the day its variant is chosen. */
export function splitVariants(whole: Layer): { base: Layer; variants: Variants } {
  const { settings, overlays } = explaining([whole], whole.value, () => takeApart(whole.value));
  const base = layerWithin(whole, [], settings);
  const variants = new Map(
    Object.entries(overlays).map(([name, overlay]) => [name, layerWithin(whole, ["variants", name], overlay || {})]),
  );
  for (const layer of [base, ...variants.values()]) {
    explaining([layer], layer.value, () => checkOverlay(respell(layer.value)));
  }
  return { base, variants };
}

function takeApart(config: unknown): { settings: Mapping; overlays: Mapping } {
  if (!isMapping(config)) {
    const fault = config === null || config === "" ? "the config is empty" : "a config is a mapping of keys to values";
    throw new InputError(fault, { path: [], hint: "It needs pde and time; ngal init writes one to start from." });
  }
  const { variants, ...settings } = config;
  const overlays = variants || {};
  if (isMapping(overlays)) return { settings, overlays };
  const hint = "For example: variants: { coarse: { network: { units: 4 } } }";
  throw new InputError("expected a mapping of names to overlays", { path: ["variants"], hint });
}

export function chooseVariant(variants: Variants, name: string): Layer {
  const layer = variants.get(name);
  if (layer) return layer;
  const names = [...variants.keys()];
  const known = names.length > 0 ? `Its variants are ${names.join(", ")}.` : "It has no variants.";
  const hint = [didYouMean(name, names), known].filter(Boolean).join(" ");
  throw new InputError(formatFault(`--variant ${name}: the config has no such variant`, undefined, hint));
}
