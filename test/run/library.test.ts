import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import * as ngal from "../../src/index.ts";
import { HEAT, heatSolution } from "../cli/harness.ts";

const YAML = readFileSync(HEAT, "utf8");

async function all(snapshots) {
  const list = [];
  for await (const snapshot of snapshots) list.push(snapshot);
  return list;
}

describe("the library", () => {
  it("exports only what is promised", () => {
    expect(Object.keys(ngal).sort()).toEqual(["InputError", "NumericalError", "solve"]);
  });

  it("yields snapshots that can be evaluated after the run, alike from text and from an object", async () => {
    const snapshots = await all(ngal.solve(YAML));
    expect(snapshots).toHaveLength(11);
    const x = Float64Array.from({ length: 600 }, (_, i) => i / 100);
    for (const { t, evaluate, residual } of [snapshots[0], snapshots[10]]) {
      expect(Math.max(...evaluate(x).map((u, i) => Math.abs(u - heatSolution(t, x[i]))))).toBeLessThan(0.01);
      expect(evaluate([[1]], "u")[0]).toBe(evaluate(x)[100]);
      expect(residual).toBeLessThan(0.1);
    }
    const { gradient, parameters, parameterNames } = snapshots[10];
    expect(gradient([1, 2]).map(([slope]) => slope)).toEqual(
      [1, 2].map((at) => expect.closeTo(Math.exp(-0.5) * Math.cos(at), 3)),
    );
    expect(parameterNames).toHaveLength(parameters.length);
    expect(() => snapshots[0].evaluate([[1, 2]])).toThrow(ngal.InputError);
    expect(() => snapshots[0].evaluate([1], "v")).toThrow(ngal.InputError);
    expect((await all(ngal.solve(parse(YAML))))[10].parameters).toEqual(snapshots[10].parameters);
  });

  it("throws its own errors, and the reason of an abort", async () => {
    await expect(all(ngal.solve({ time: { end: 1 } }))).rejects.toThrow(ngal.InputError);
    await expect(all(ngal.solve(YAML.replace("diff(u, x, 2)", "sqrt(0.1 - t)")))).rejects.toThrow(ngal.NumericalError);
    const controller = new AbortController();
    const snapshots = ngal.solve(YAML, { signal: controller.signal });
    await snapshots.next();
    controller.abort(new Error("enough"));
    await expect(snapshots.next()).rejects.toThrow("enough");
  });
});
