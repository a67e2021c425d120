/** What is known of NVIDIA's cards before TensorFlow loads: the driver's list, and the scheduler's choice from it. */
import { spawnSync } from "node:child_process";

export interface Card {
  readonly index: string;
  readonly uuid: string;
  /** NaN with a driver before 510, which cannot say, and runs no card of 9.0 or later. */
  readonly computeCapability: number;
}

/** libtensorflow 2.9.1 holds machine code up to 8.x. For later cards the driver compiles its PTX. */
const FIRST_CAPABILITY_WITHOUT_KERNELS = 9;
const QUERY_MILLISECONDS = 20_000;

function query(fields: string): string[][] | undefined {
  const args = [`--query-gpu=${fields}`, "--format=csv,noheader"];
  const { status, stdout } = spawnSync("nvidia-smi", args, { encoding: "utf8", timeout: QUERY_MILLISECONDS });
  return status === 0 ? stdout.match(/.+/g)?.map((line) => line.split(",").map((cell) => cell.trim())) : undefined;
}

/** None if there is no nvidia-smi. */
export function listCards(): Card[] {
  const rows = query("index,uuid,compute_cap") ?? query("index,uuid") ?? [];
  return rows.map(([index, uuid, capability]) => ({ index, uuid, computeCapability: Number(capability) }));
}

const offered = new WeakMap<NodeJS.ProcessEnv, string | undefined>();

/** CUDA_VISIBLE_DEVICES as it was before ngal narrowed it to one card. */
export function offeredCards(env: NodeJS.ProcessEnv): string | undefined {
  if (!offered.has(env)) offered.set(env, env.CUDA_VISIBLE_DEVICES);
  return offered.get(env);
}

/** What CUDA calls each card that this process may use. Like CUDA, it stops at an entry such as -1. */
export function visibleCards(env: NodeJS.ProcessEnv, cards: readonly Card[]): string[] {
  const names = offeredCards(env)?.split(",");
  if (!names) return cards.map(({ index }) => index);
  const end = names.findIndex((name) => !/^\s*(\d|GPU-|MIG-)/.test(name));
  return names.slice(0, end < 0 ? undefined : end).map((name) => name.trim());
}

/** A part of a card (MIG) is not listed, and is taken to be of the first card's kind. */
export function cardNamed(name: string, cards: readonly Card[]): Card | undefined {
  return name.startsWith("MIG-") ? cards[0] : cards.find(({ index, uuid }) => index === name || uuid.startsWith(name));
}

export const lacksKernels = (card: Card | undefined): card is Card =>
  card !== undefined && card.computeCapability >= FIRST_CAPABILITY_WITHOUT_KERNELS;
