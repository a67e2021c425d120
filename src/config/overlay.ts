/** Merges a variant or a --set into a config. */
import { InputError, type KeyPath } from "../support/errors.ts";
import { childOf, isMapping, type Mapping } from "./values.ts";

/** Key by key. A null stays, to be checked like any key and dropped later. */
export function applyOverlay(base: unknown, overlay: unknown, path: KeyPath = []): unknown {
  if (!isMapping(overlay)) return overlay;
  if (Array.isArray(base) && Object.keys(overlay).every(isListIndex)) return changeEntries(base, overlay, path);
  const merged: Mapping = isMapping(base) && !changesType(base, overlay, path) ? { ...base } : {};
  for (const [key, value] of Object.entries(overlay)) {
    merged[key] = applyOverlay(childOf(merged, key), value, [...path, key]);
  }
  return merged;
}

const isListIndex = (key: string): boolean => /^\d+$/.test(key);

function changesType(base: Mapping, overlay: Mapping, path: KeyPath): boolean {
  // Under define, "type" is a name like any other.
  if (path.at(-1) === "define" || typeof base.type !== "string" || typeof overlay.type !== "string") return false;
  return base.type.trim().toLowerCase() !== overlay.type.trim().toLowerCase();
}

function changeEntries(list: readonly unknown[], changes: Mapping, path: KeyPath): unknown[] {
  const changed = [...list];
  for (const [key, value] of Object.entries(changes)) {
    const index = Number(key);
    if (index >= list.length) {
      const hint = `Entries count from 0 here, so the last is ${list.length - 1}.`;
      throw new InputError(`the list has no entry ${key}`, { path, hint });
    }
    changed[index] = applyOverlay(list[index], value, [...path, index]);
  }
  return changed;
}
