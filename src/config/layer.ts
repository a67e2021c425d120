/** A config is a stack of layers: the file, a variant, flags. Each can say where it got a value from. */
import { InputError, type InputErrorDetails, type KeyPath } from "../support/errors.ts";
import { type Excerpt, excerptAt, formatFault } from "./excerpt.ts";
import { depthReached, formatPath } from "./values.ts";
import type { Located } from "./yaml.ts";

export type Spot = InputErrorDetails["spot"];

export interface Position {
  /** Such as "kdv.yaml:7:3" or "--set seed=x". */
  readonly label?: string;
  readonly excerpt?: Excerpt;
}

export interface Layer {
  readonly value: unknown;
  /** For a flag: the one setting that it gives. */
  readonly target?: KeyPath;
  locate(path: KeyPath, spot: Spot): Position;
}

export function fileLayer(file: string, text: string, root: Located): Layer {
  return {
    value: root.value,
    locate(path: KeyPath, spot: Spot): Position {
      if (path.length === 0) return { label: file };
      let found = root;
      for (const key of path.slice(0, depthReached(root.value, path)))
        found = found.children?.get(String(key)) ?? found;
      const offset = spot && !found.children ? offsetOfSpot(text, found, spot) : (found.keyStart ?? found.start);
      const excerpt = excerptAt(text, offset, true);
      return { label: `${file}:${excerpt.line}:${excerpt.column}`, excerpt };
    },
  };
}

/** A layer that was not written in a file. */
export function valueLayer(value: unknown, label?: string, target?: KeyPath): Layer {
  return {
    value,
    target,
    locate: (_: KeyPath, spot: Spot): Position => ({
      label,
      excerpt: spot?.text.trim() ? excerptAt(spot.text, spot.offset, false) : undefined,
    }),
  };
}

/** The part of a layer under a path, as a layer of its own. */
export function layerWithin(layer: Layer, prefix: KeyPath, value: unknown): Layer {
  return { value, locate: (path: KeyPath, spot: Spot): Position => layer.locate([...prefix, ...path], spot) };
}

/** Quotes, indentation and folded lines stand between a value and its text, so its visible characters are matched. */
function offsetOfSpot(text: string, { start, end }: Located, spot: NonNullable<Spot>): number {
  const isBlock = "|>".includes(text[start]);
  let position = isBlock ? text.indexOf("\n", start) : start;
  for (const character of spot.text.slice(0, spot.offset + 1).replace(/\s/g, "")) {
    position = text.indexOf(character, position) + 1;
    if (position === 0 || position > end) return start;
  }
  return /\S/.test(spot.text[spot.offset] ?? "") ? position - 1 : position;
}

/** The last layer that reaches as deep as any. A flag is not blamed for the rest of the section that it changes. */
function layerAtFault(layers: readonly Layer[], path: KeyPath): Layer {
  if (path.length === 0) return layers[0];
  const score = ({ value, target }: Layer): number => {
    const depth = depthReached(value, path);
    const decisive = !target || target.length <= depth || (depth === path.length && target[depth] === "type");
    return decisive ? depth : depth - 0.5;
  };
  return layers.reduce((best, layer) => (score(layer) >= score(best) ? layer : best));
}

/**
 * Completes an error's message with the file and line, or the flag, that gave the setting at fault.
 * `merged` is what the layers add up to: a key that a later layer removed is no place to point at.
 */
export function explainFault(error: InputError, layers: readonly Layer[], merged: unknown): InputError {
  const { path, spot, hint } = error.details;
  if (!path) return error;
  const given = path.slice(0, depthReached(merged, path));
  const { label, excerpt } = layerAtFault(layers, given).locate(given, spot);
  return new InputError(
    formatFault([label, formatPath(path), error.message].filter(Boolean).join(": "), excerpt, hint),
  );
}

export function explaining<Result>(layers: readonly Layer[], merged: unknown, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? explainFault(error, layers, merged) : error;
  }
}
