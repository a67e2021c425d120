/** Groups nearby units into the cells of an approximate inverse, by halving boxes. */
import type { Cell } from "../../../backend/sparse.ts";
import { rangeOf } from "../../../maths/sample-statistics.ts";
import type { Bounds } from "../../../problem/domain/box.ts";
import { type Support, within } from "../../network/support.ts";

/** Smaller cells factor their surroundings too often, and larger ones make the inverse dense. */
const MOST_IN_CELL = 32;

const ascending = (places: readonly number[]): number[] => places.toSorted((a, b) => a - b);

/** `order` has the unit at each place. A unit is around a cell if it comes within `reach` of its standard deviations. */
export function cellsOf(support: Support, order: readonly number[], reach: number): Cell[] {
  const { dimension, centres } = support;
  const along = (place: number, axis: number): number => centres[order[place] * dimension + axis];
  function boxOf(places: readonly number[]): Bounds {
    const ranges = Array.from({ length: dimension }, (_, i) => rangeOf(Float64Array.from(places, (k) => along(k, i))));
    return { lower: ranges.map(([lowest]) => lowest), upper: ranges.map(([, highest]) => highest) };
  }
  function cut(places: readonly number[], earlier: readonly number[]): Cell[] {
    const box = boxOf(places);
    const units = earlier.map((place) => order[place]);
    const around = within(earlier, support.squaredDistances(units, box), reach ** 2);
    // In the matrix's own order, they are gathered fastest.
    if (places.length <= MOST_IN_CELL) return [{ members: [around, places].flatMap(ascending), own: places.length }];
    const sides = box.lower.map((low, i) => box.upper[i] - low);
    const axis = sides.indexOf(Math.max(...sides));
    const sorted = places.toSorted((a, b) => along(a, axis) - along(b, axis));
    const [first, second] = [sorted.slice(0, places.length >> 1), sorted.slice(places.length >> 1)];
    return [...cut(first, around), ...cut(second, [...around, ...first])];
  }
  return cut([...order.keys()], []);
}
