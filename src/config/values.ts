/** Plain data, as YAML gives it. */
import type { KeyPath } from "../support/errors.ts";

export type Mapping = Record<string, unknown>;

export function isMapping(value: unknown): value is Mapping {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function childOf(value: unknown, key: string | number): unknown {
  return typeof value === "object" && value !== null && Object.hasOwn(value, key) ? (value as Mapping)[key] : undefined;
}

/** How many of the path's keys lead somewhere in the value. */
export function depthReached(value: unknown, path: KeyPath): number {
  const child = path.length > 0 ? childOf(value, path[0]) : undefined;
  return child === undefined ? 0 : 1 + depthReached(child, path.slice(1));
}

export function mapValues(mapping: Mapping, change: (value: unknown, key: string) => unknown): Mapping {
  return Object.fromEntries(Object.entries(mapping).map(([key, value]) => [key, change(value, key)]));
}

/** A key that is null is as good as left out. */
export function withoutNulls(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withoutNulls);
  if (!isMapping(value)) return value;
  const present = Object.entries(value).filter(([, child]) => child !== null && child !== undefined);
  return mapValues(Object.fromEntries(present), withoutNulls);
}

/** As --set takes it. List entries count from 0. */
export function formatPath(path: KeyPath): string {
  return path.map((key, k) => (typeof key === "number" ? `[${key}]` : k === 0 ? key : `.${key}`)).join("");
}
