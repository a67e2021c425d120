/** Looking values up in a table that lies in memory at `address`. */
import type { NodeOf } from "../../../graph/node.ts";
import {
  type Code,
  DOUBLE_BYTES,
  int,
  lane,
  loadDouble,
  pair,
  plus,
  simd,
  times,
  truncate,
  ZEROS,
} from "../wasm/instructions.ts";
import type { Lanes } from "./lanes.ts";

export const LOOKUP_COST = 20;

export function lookUp(lanes: Lanes, { op, table }: NodeOf<"entry" | "locate">, address: Code, operand: Code): Code {
  const entry = (index: Code): Code => {
    const inLane = (which: 0 | 1): Code =>
      loadDouble(plus(address, times(truncate(lane(index, which)), int(DOUBLE_BYTES))));
    return pair(inLane(0), inLane(1));
  };
  if (op === "entry") return entry(operand);
  // Bisection, with the same steps in both lanes. Whatever the operand is, the index stays within the table.
  let below = ZEROS;
  for (let count = table.values.length - 1; count > 1; count = Math.ceil(count / 2)) {
    const middle = lanes.hold(simd("add", below, lanes.constant(Math.floor(count / 2))));
    below = lanes.hold(simd("select", below, middle, simd("lt", operand, entry(middle))));
  }
  return below;
}
