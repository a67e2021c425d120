/** Where the package's own files are. */
import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const packagePath = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const packageVersion = (): string => JSON.parse(readFileSync(packagePath("package.json"), "utf8")).version;

/** Costly references are kept here, for all runs of the same problem. */
export function cacheDirectory(): string {
  return process.env.NGAL_CACHE_DIR || join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "ngal");
}
