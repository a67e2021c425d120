/** Moves parameters between networks of one kind and different sizes. */
import { sizeOf } from "../../graph/node.ts";
import { countEntries } from "./layout.ts";
import type { Network } from "./network.ts";

/** A vector over all of a network's parameters, or over their first blocks. */
export interface Placed {
  readonly network: Network;
  readonly vector: Float64Array;
}

/**
 * The vector for `to`, whose k-th unit is the unit `origins[k]` of the source. Where that is −1 the entries are zero or
 * those of `fresh`; zero coefficients leave U as it was.
 */
export function rearranged(
  { network, vector }: Placed,
  to: Network,
  origins: readonly number[],
  fresh?: Float64Array,
): Float64Array {
  const blocks = network.blocks.filter(({ offset }) => offset < vector.length);
  const result = new Float64Array(countEntries(to.blocks.slice(0, blocks.length)));
  blocks.forEach(({ offset, axes }, b) => {
    const target = to.blocks[b];
    if (axes.length === 1 && target.axes[0].size === origins.length) {
      for (let k = 0, at = target.offset; k < origins.length; k++, at++) {
        result[at] = origins[k] >= 0 ? vector[offset + origins[k]] : fresh ? fresh[at] : 0;
      }
      return;
    }
    for (let entry = 0; entry < sizeOf(target.axes); entry++) {
      let [source, known] = [0, 0];
      for (let a = 0; a < axes.length; a++) {
        const origin = origins[Math.floor(entry / origins.length ** (axes.length - 1 - a)) % origins.length];
        source = source * axes[a].size + origin;
        if (origin >= 0) known++;
      }
      // A weight between an old unit and a new one starts at zero.
      if (known === axes.length) result[target.offset + entry] = vector[offset + source];
      else if (known === 0 && fresh) result[target.offset + entry] = fresh[target.offset + entry];
    }
  });
  return result;
}
