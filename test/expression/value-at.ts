import { coordinateColumns, interpret } from "../../src/graph/interpret.ts";
import type { Node } from "../../src/graph/node.ts";

export function valueAt(node: Node, x: readonly number[], t = 0): number {
  const columns = coordinateColumns(x.map((value) => Float64Array.of(value)));
  return interpret([node], { count: 1, columns, scalars: { t } })[0][0];
}
