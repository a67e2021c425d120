/** Affine maps in graphs. A map is given at run time as a matrix that acts on (z, 1), and read from a named vector. */
import { ONE, slice } from "../../../graph/build.ts";
import type { Node } from "../../../graph/node.ts";
import { innerProduct } from "../../network/ridge.ts";

/** The first `count` rows of the row-major matrix `name`, applied to the inputs. */
export const linearMap = (name: string, count: number, inputs: readonly Node[]): Node[] =>
  Array.from({ length: count }, (_, i) =>
    innerProduct(
      inputs.map((_, j) => slice(name, i * inputs.length + j, [])),
      inputs,
    ),
  );

export const affineMap = (name: string, inputs: readonly Node[], last: Node = ONE): Node[] =>
  linearMap(name, inputs.length, [...inputs, last]);
