/** Keeps costly references on disk, named by what determines them. Whatever goes wrong with a file is a miss. */
import { createHash, randomUUID } from "node:crypto";
import { readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import type { Node } from "../graph/node.ts";
import { fold } from "../graph/walk.ts";
import { makeFolder } from "../support/make-folder.ts";
import type { ReferenceContext } from "./reference.ts";
import type { ReferenceSettings } from "./resolve.ts";

/** Raise it with every change to what a cached reference computes or stores. */
const REVISION = 3;
const CHECKSUM_BYTES = 32;

const sha256 = (data: string | Uint8Array): Buffer => createHash("sha256").update(data).digest();

/** Results carry their warnings, so that a hit warns as the computation did. */
export async function cached<Result extends { readonly warning?: string }>(
  context: ReferenceContext,
  settings: ReferenceSettings,
  compute: () => Promise<Result>,
): Promise<Result> {
  const directory = context.cacheDirectory;
  const name = `${settings.type}-${keyOf(context, settings)}.bin`;
  const known = directory ? await read<Result>(join(directory, name)) : undefined;
  const result = known ?? (await compute());
  if (directory && !known) await write(directory, name, result);
  if (result.warning) context.monitor.warn(result.warning);
  return result;
}

function keyOf({ problem, times, window }: ReferenceContext, settings: ReferenceSettings): string {
  const { dimension, domain, fields, conditions, form } = problem;
  const content = [
    REVISION,
    dimension,
    domain,
    fields,
    conditions,
    form,
    problem.time.backward,
    times,
    window,
    Object.entries(settings).sort(),
  ];
  const text = JSON.stringify(content, (_, value) => (value?.op ? digestOf(value) : value));
  return sha256(text).toString("hex", 0, 16);
}

/** A node's own hash has 32 bits: too few to tell problems apart for good. */
function digestOf(root: Node): string {
  return fold<string>([root], ({ args, id, hash, ...definition }, operands) =>
    sha256(JSON.stringify([definition, operands], (key, value) => (key === "table" ? value.key : value))).toString(
      "base64",
    ),
  )[0];
}

async function read<Result>(file: string): Promise<Result | undefined> {
  try {
    const bytes = await readFile(file);
    const payload = bytes.subarray(CHECKSUM_BYTES);
    return sha256(payload).equals(bytes.subarray(0, CHECKSUM_BYTES)) ? deserialize(payload) : undefined;
  } catch {
    return undefined;
  }
}

async function write(directory: string, name: string, result: unknown): Promise<void> {
  const draft = join(directory, `${name}.${randomUUID()}.tmp`);
  try {
    const payload = serialize(result);
    makeFolder(directory);
    await writeFile(draft, [sha256(payload), payload]);
    await rename(draft, join(directory, name));
  } catch {
    await rm(draft, { force: true }).catch(() => undefined);
  }
}
