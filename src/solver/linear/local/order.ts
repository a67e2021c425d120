import { average } from "../../../maths/vector.ts";
import type { Domain } from "../../../problem/domain/domain.ts";
import { nearestImage } from "../../network/bumps.ts";
import type { Support } from "../../network/support.ts";

/**
 * The units slice by slice across the axis that they span in the most widths, which makes M's band narrow. A periodic
 * axis is folded, so that its ends meet. Within a slice neighbours follow each other, and so do a tile's entries.
 */
export function spatialOrder({ count, dimension, centres, extents }: Support, { periods }: Domain): number[] {
  const units = Array.from({ length: count }, (_, k) => k);
  const [longest, ...others] = periods
    .map((period, i) => {
      const width = average(units.map((k) => extents[k * dimension + i]));
      const places = units.map((k) => nearestImage(centres[k * dimension + i], period) / width);
      const folded = period ? places.map(Math.abs) : places;
      const sorted = Float64Array.from(folded).sort();
      return { places, folded, span: sorted[count - 1] - sorted[0] };
    })
    .sort((a, b) => b.span - a.span);
  const slices = [longest.folded, longest.places, ...others.map(({ places }) => places)];
  const keys =
    others.length === 0 ? [longest.folded] : slices.map((key, i) => (i > others.length ? key : key.map(Math.floor)));
  return units.sort((a, b) => keys.reduce((verdict, key) => verdict || key[a] - key[b], 0));
}
