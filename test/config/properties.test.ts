import fc from "fast-check";
import { expect, it } from "vitest";
import { ATTEMPTS, checkAttempt } from "./arbitraries.ts";

it.each(Object.keys(ATTEMPTS))("random %s give a config that round-trips, or a clean refusal", (kind) => {
  const outcomes = new Set<string>();
  const property = fc.property(ATTEMPTS[kind], (attempt) => void outcomes.add(checkAttempt(attempt)));
  fc.assert(property, { seed: 7, numRuns: 120 });
  expect([...outcomes].sort()).toEqual(kind === "bytes" ? ["refused"] : ["read", "refused"]);
});
