import { existsSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";

/** Returns the folders that it made, deepest first. Node's recursive mkdir never returns on some file systems. */
export function makeFolder(path: string): string[] {
  if (existsSync(path)) return [];
  const parents = dirname(path) === path ? [] : makeFolder(dirname(path));
  try {
    mkdirSync(path);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    return parents;
  }
  return [path, ...parents];
}
