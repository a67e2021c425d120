import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { colourScaleFor } from "../../src/figures/draw/colour-scale.ts";
import { anchoredRange, decadeRange } from "../../src/figures/draw/ranges.ts";
import { rasterUrl, sampleMap } from "../../src/figures/draw/raster.ts";
import { toPng, toSvg } from "../../src/figures/draw/render.ts";
import { clip, GAP, thin } from "../../src/figures/draw/strokes.ts";
import { magnitude, numeral, tick } from "../../src/figures/notation.ts";
import { colourAt, steps, textsOf } from "./harness.ts";

const mapOf = (strips, more = {}) => ({
  kind: "map",
  title: "",
  xLabel: "t",
  yLabel: "x",
  quantity: "u",
  strips,
  ...more,
});
const sampled = (f, times = steps(11, 0, 1), grid = steps(11, 0, 1)) =>
  times.map((at) => ({ at, grid, values: grid.map((x) => f(at, x)) }));
const figureOf = (...panels) => ({ name: "f", title: "Title", notes: [], caption: "", columns: 2, panels });
const linesOf = (curves, more = {}) => ({ kind: "lines", title: "", xLabel: "t", yLabel: "e", curves, ...more });

describe("a heat map", () => {
  it("has time rightwards, space upwards, and the colours of its bar", () => {
    const map = mapOf(sampled((t, x) => (t > 0.5 && x > 0.5 ? 1 : 0)));
    const url = rasterUrl(map, { x: [0, 1], y: [0, 1], width: 60, height: 40 }, colourScaleFor([map]));
    const [lowest, highest] = [
      [68, 1, 84],
      [253, 231, 37],
    ];
    expect(colourAt(url, 0.9, 0.9)).toEqual(highest);
    expect([colourAt(url, 0.1, 0.9), colourAt(url, 0.9, 0.1)]).toEqual([lowest, lowest]);
  });

  it("follows a grid that moves, with zero beyond a packet and no data beyond the last time", () => {
    const strips = [0, 1].map((at) => ({ at, grid: [2 * at, 2 * at + 1, 2 * at + 2], values: [0, 2, 0] }));
    const columns = sampleMap(mapOf(strips), { x: [-0.5, 3.5], y: [0, 4], width: 4, height: 4 });
    expect(columns.slice(0, 2)).toEqual([
      [1, 1, 0, 0],
      [0, 0, 1, 1],
    ]);
    expect(columns[3].every(Number.isNaN)).toBe(true);
  });

  it("centres signed data on zero, and keeps the reference's scale beside a run that blows up", () => {
    const reference = mapOf(
      sampled((_, x) => 3 * x - 1),
      { isReference: true },
    );
    const wild = mapOf(sampled((t, x) => x * 10 ** (30 * t)));
    expect(colourScaleFor([reference, wild])).toMatchObject({ range: [-2, 2], scheme: "redblue" });
    expect(colourScaleFor([mapOf(sampled((t, x) => (t < 1 ? x : 1e30)))])).toMatchObject({ range: [0, 1] });
  });
});

describe("lines", () => {
  it("keep their ends and their spikes when thinned", () => {
    const points = Array.from({ length: 100_000 }, (_, x) => ({ x, y: x === 777 ? 9 : x === 50_001 ? -9 : 0 }));
    const kept = thin(points, 100).map(({ x }) => x);
    expect(kept.length).toBeLessThanOrEqual(102);
    expect(kept).toEqual(expect.arrayContaining([0, 777, 50_001, 99_999]));
  });

  it("are cut where they cross the panel's edge", () => {
    const at = (x, y) => ({ x, y });
    const cut = clip([at(0, 0), at(1, 2), at(2, -2)], [-1, 1]);
    expect(cut).toEqual([at(0, 0), at(0.5, 1), GAP, at(1.25, 1), at(1.75, -1), GAP]);
  });

  it("stay near the reference, unless that is round-off", () => {
    expect(anchoredRange([[1, 2, 1e9]], [[1, 2, 3]])).toEqual([1, 5]);
    expect(anchoredRange([[1e-4, 3e-4]], [[-1e-17, 1e-17]])).toEqual([-1e-17, 3e-4]);
  });

  it("get whole decades that ignore zeros and a start at round-off", () => {
    expect(decadeRange([[1e-16, 2e-4, 0, Number.NaN, 0.03]])).toEqual([-4, -1]);
  });

  it("break at zeros and empty cells on a log axis, and say if nothing is left", async () => {
    const curve = (y) => [{ label: "a", style: 0, x: steps(y.length, 0, 1), y }];
    const gappy = linesOf(curve([1e-3, 1e-2, 0, 1e-2, 1e-3, Number.NaN, 0.05]), { log: true });
    const svg = await toSvg(figureOf(gappy, linesOf(curve([0, 0]), { log: true })));
    expect(svg.match(/class="mark-line[^>]*><path/g)).toHaveLength(2);
    expect(textsOf(svg)).toEqual(expect.arrayContaining(["10⁻³", "10⁻¹", "no data"]));
  });
});

it("draws any numbers, however wild, as a valid picture", async () => {
  const value = fc.oneof(fc.double(), fc.double({ min: -2, max: 2 }), fc.constantFrom(0, 1, Number.NaN));
  const values = fc.array(value, { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(values, values, fc.boolean(), async (truth, run, log) => {
    const curve = (y, style) => ({ label: String(style), style, x: y.map((_, k) => k), y });
    const strip = (list) => [{ at: 0, grid: list.map((_, k) => k), values: list }];
    const path = (list, style) => ({ label: String(style), style, coordinates: [list, list, list.toReversed()] });
    const svg = await toSvg({
      ...figureOf(
        linesOf([curve(truth, "reference"), curve(run, 0)], { log }),
        mapOf(strip(truth), { isReference: true }),
        mapOf(strip(run)),
        { kind: "paths", title: "", labels: ["a", "b", "c"], paths: [path(truth, "reference"), path(run, 0)] },
      ),
      columns: 4,
    });
    expect(svg.replace(/base64,[^"]*/g, "")).not.toMatch(/NaN|Infinity|undefined/);
    expect(toPng(svg).length).toBeGreaterThan(1000);
  });
  const offTheScale = [[0, 1e-16], [5, 6], false];
  await fc.assert(property, { seed: 1, numRuns: 8, examples: [offTheScale] });
});

it("sets numbers as in print", () => {
  const plain = [0, -0.25, 0.1 + 0.2, 2e-7, 1.5e8].map((value) => numeral(value));
  expect(plain).toEqual(["0", "−0.25", "0.3", "2×10⁻⁷", "1.5×10⁸"]);
  expect([5e-5, 1e-4, 1.5e-4].map((value) => tick(value, 2e-4))).toEqual(["5×10⁻⁵", "1×10⁻⁴", "1.5×10⁻⁴"]);
  expect([0.00304, 0.314, 123].map(magnitude)).toEqual(["3.0×10⁻³", "0.31", "120"]);
});
