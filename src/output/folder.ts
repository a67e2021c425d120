/** What a run's folder holds, and which of it is ngal's to remove. */
import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../support/errors.ts";
import { CHECKPOINT_FILE, type Checkpoint } from "./checkpoint.ts";
import { removeCopies } from "./copies.ts";
import { DRAFT_SUFFIX, peekRecord, readIfPresent } from "./files.ts";
import { isLockFile } from "./lock.ts";
import { SUMMARY_FILE } from "./summary.ts";

export const CONFIG_FILE = "config.yaml";
export const CONFIG_HEADING = "# The config as ngal ran it. Running it again gives the same results.\n";

const TABLES = [
  ...["parameters", "steps", "changes", "errors", "integrals"],
  ...["solution", "components", "marginals", "focus", "slices"],
  ...["moments", "reference_moments", "pair_marginals", "reference_samples"],
];

export const tableFile = (table: string): string => `${table}.csv`;

const RUN_FILES = [CHECKPOINT_FILE, SUMMARY_FILE, CONFIG_FILE, ...TABLES.map(tableFile)];

/** Names in the folder, without locks and drafts, which are no reason to keep away. None if it does not exist. */
export function contentsOf(folder: string): string[] {
  const stats = statSync(folder, { throwIfNoEntry: false });
  if (!stats) return [];
  if (!stats.isDirectory()) throw new InputError(`${folder} is a file, not a folder`);
  return readdirSync(folder).filter((name) => !isLockFile(name) && !name.endsWith(DRAFT_SUFFIX));
}

/** Any one mark is enough, so that a damaged run can still be replaced. */
function wasWrittenByRun(folder: string): boolean {
  if ([CHECKPOINT_FILE, SUMMARY_FILE].some((name) => peekRecord(join(folder, name)))) return true;
  const hasHeading = readIfPresent(join(folder, CONFIG_FILE))?.startsWith(CONFIG_HEADING) ?? false;
  return hasHeading && existsSync(join(folder, CHECKPOINT_FILE));
}

/** Files that ngal did not write, under names that a run needs. */
export function foreignRunFiles(folder: string): string[] {
  return wasWrittenByRun(folder) ? [] : contentsOf(folder).filter((name) => RUN_FILES.includes(name));
}

/** The copies of tables that the folder's run made. */
export function copiesIn(folder: string): readonly string[] {
  const { copies } = (peekRecord(join(folder, CHECKPOINT_FILE)) ?? {}) as Partial<Checkpoint>;
  return Array.isArray(copies) ? copies : [];
}

/** Without the checkpoint, the copies that it names go too. */
export function removeRunFiles(folder: string, { except }: { except?: string } = {}): void {
  if (except !== CHECKPOINT_FILE) removeCopies(folder, copiesIn(folder));
  for (const name of RUN_FILES.toReversed()) {
    if (name !== except) rmSync(join(folder, name), { force: true });
    rmSync(join(folder, name + DRAFT_SUFFIX), { force: true });
  }
}
