/** Reads a config: text, then layers, then their merge, then the problem. Every fault is an InputError, told in full. */
import { dirname, parse as parsePath } from "node:path";
import { normalizeText } from "../support/decode.ts";
import { InputError } from "../support/errors.ts";
import { LIMITS } from "../support/limits.ts";
import { excerptAt, formatFault, printable } from "./excerpt.ts";
import { type Overrides as Flags, flagLayers } from "./flags.ts";
import { explainFault, explaining, fileLayer, type Layer, valueLayer } from "./layer.ts";
import { applyOverlay } from "./overlay.ts";
import { readConfigFile, tooLarge } from "./read-file.ts";
import { type Settled, settle } from "./settle.ts";
import { childOf, isMapping } from "./values.ts";
import { chooseVariant, splitVariants } from "./variants.ts";
import { readYaml } from "./yaml.ts";
import { YamlFault } from "./yaml-faults.ts";

export interface Overrides extends Flags {
  /** Where the relative paths of tables start. Default: the config's folder or, without a file, the current one. */
  readonly directory?: string;
}

export interface LoadedConfig extends Settled {
  /** The variant that was chosen. */
  readonly variant?: string;
  readonly variants: string[];
  /** Completes an error that has `details.path` with the file and line, or the flag, that gave the setting. */
  explain(error: InputError): InputError;
}

/** Text copied from a web page or a PDF is often indented with these. */
const TYPOGRAPHIC_SPACES = /[\u00a0\u2000-\u200a\u202f\u3000]/g;

export function loadConfig(file: string, overrides: Overrides = {}): LoadedConfig {
  return parseConfig(readConfigFile(file), file, { directory: dirname(file), ...overrides });
}

/** `file` names the text in messages, and gives the default name. */
export function parseConfig(text: string, file: string, overrides: Overrides = {}): LoadedConfig {
  if (text.length > LIMITS.configBytes) throw tooLarge(file);
  const defaultName = printable(parsePath(file).name)
    .replace(/^.*[\\/]/, "")
    .replace(/^\.*$/, "run");
  return load(readLayer(normalizeText(text).replace(TYPOGRAPHIC_SPACES, " "), file), defaultName, overrides);
}

export function configFromObject(value: unknown, overrides: Overrides = {}): LoadedConfig {
  return load(valueLayer(value), "run", overrides);
}

function readLayer(text: string, file: string): Layer {
  if (text.includes("\0")) throw new InputError(`${file}: this is not a text file in UTF-8, UTF-16 or Latin-1`);
  try {
    return fileLayer(file, text, readYaml(text));
  } catch (error) {
    if (!(error instanceof YamlFault)) throw error;
    const excerpt = excerptAt(text, error.offset, true);
    throw new InputError(
      formatFault(`${file}:${excerpt.line}:${excerpt.column}: ${error.message}`, excerpt, error.hint),
    );
  }
}

function load(whole: Layer, defaultName: string, overrides: Overrides): LoadedConfig {
  const { base, variants } = splitVariants(whole);
  const { variant } = overrides;
  const written = variant === undefined ? [base] : [base, chooseVariant(variants, variant)];
  const flags = flagLayers(overrides);
  const layers = [...written, ...flags];
  // Flags go on twice, so that one which changes a section's type does not wipe out those given before it.
  const merged = [...layers, ...flags].reduce<unknown>(
    (below, layer) => explaining([layer], layer.value, () => applyOverlay(below, layer.value)),
    {},
  );
  const known = new Set(written.flatMap(({ value }) => definedIn(value)));
  const added = definedIn(merged).filter((key) => !known.has(key));
  return {
    ...explaining(layers, merged, () => settle(merged, defaultName, added, overrides.directory)),
    variant,
    variants: [...variants.keys()],
    explain: (error: InputError): InputError => explainFault(error, layers, merged),
  };
}

function definedIn(config: unknown): string[] {
  const define = childOf(childOf(config, "pde"), "define");
  return isMapping(define) ? Object.keys(define).filter((key) => define[key] !== null) : [];
}
