import type { PdeConfig } from "../schema/pde.ts";
import type { TableFiles } from "../tables/files.ts";
import { isMapping, mapValues } from "./values.ts";

/** Each table is named by its copy, whose name holds a hash. So two configs are equal only if their tables are. */
export function referringToCopies(pde: PdeConfig, files: TableFiles): unknown {
  const rewrite = (value: unknown, key: string): unknown => {
    if (isMapping(value)) return mapValues(value, rewrite);
    return typeof value === "string" && (key === "file" || key === "samples") ? files.copyOf(value) : value;
  };
  return mapValues(pde, (value, key) => (key === "define" || key === "conserve" ? value : rewrite(value, key)));
}
