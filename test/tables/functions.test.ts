import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { configFromObject } from "../../src/config/load.ts";
import { spatialDerivative } from "../../src/graph/derivative.ts";
import { valueAt } from "../expression/value-at.ts";

const directory = mkdtempSync(join(tmpdir(), "ngal-tables-"));
afterAll(() => rmSync(directory, { recursive: true }));

function load(text, initial, { column, ...pde } = {}) {
  writeFileSync(join(directory, "f.csv"), text);
  const domain = { type: "periodic", lower: 0, upper: 2 };
  const config = { pde: { domain, data: { f: { file: "f.csv", column } }, rhs: 0, initial, ...pde }, time: { end: 3 } };
  return configFromObject(config, { directory });
}
const functionOf = (...args) => load(...args).problem.fields[0].initial;
const steps = (count) => Array.from({ length: count + 1 }, (_, k) => (2 * k) / count);
const tabulated = (f, knots) => `x,f\n${knots.map((x) => `${x},${f(x)}`).join("\n")}\n`;
const largestError = (node, f) => Math.max(...steps(97).map((x) => Math.abs(valueAt(node, [x]) - f(x))));

describe("interpolation", () => {
  it("is of fourth order on uneven knots, extrema included, and of third in the slope", () => {
    const errors = [20, 80].map((count) => {
      const knots = steps(count).map((s) => s + 0.1 * Math.sin(Math.PI * s));
      const node = functionOf(
        tabulated((x) => Math.sin(3 * x), knots),
        "f(x)",
      );
      return [
        largestError(node, (x) => Math.sin(3 * x)),
        largestError(spatialDerivative(node, 0), (x) => 3 * Math.cos(3 * x)),
      ];
    });
    expect(errors[0][0] / errors[1][0]).toBeGreaterThan(4 ** 3.7);
    expect(errors[0][1] / errors[1][1]).toBeGreaterThan(4 ** 2.7);
  });

  it.each([
    [1, (x) => 3 - x],
    [2, (x) => (x - 0.7) ** 2],
    [3, (x) => x ** 3 + 4 * x],
  ])("is exact for a polynomial through %d + 1 values", (count, f) => {
    expect(largestError(functionOf(tabulated(f, steps(count)), "f(x)"), f)).toBeLessThan(1e-13);
  });

  it("does not ring at a step", () => {
    const node = functionOf(
      tabulated((x) => (x < 1 ? 0.01 : 1), steps(8)),
      "f(x)",
    );
    const values = steps(200).map((x) => valueAt(node, [x]));
    expect(values).toEqual(values.toSorted((a, b) => a - b));
    expect([values[0], values[200]]).toEqual([0.01, 1]);
  });

  it("takes two arguments from a grid in any order", () => {
    const f = (a, b) => Math.exp(a / 2) * Math.cos(b + a);
    const rows = steps(24).flatMap((b) => steps(20).map((a) => `${a},${b},${f(a, b)}`));
    const node = functionOf(`a,b,f\n${rows.reverse().join("\n")}`, "f(x, 2 - x^2/2)");
    expect(largestError(node, (x) => f(x, 2 - x ** 2 / 2))).toBeLessThan(3e-5);
  });
});

describe("tables as people save them", () => {
  const plain = functionOf("x,low,high\n0,1.5,7\n0.5,2,7\n2,-1250.25,8\n", "f(x)", { column: "low" });

  it.each([
    ["semicolons and decimal commas", "x;low;high\n0;1,5;7\n0,5;2;7\n2;-1.250,25;8\n"],
    ["quoted decimal commas", 'x,low,high\n0,"1,5",7\n"0,5",2,7\n2,"-1250,25",8\n'],
    ["spaces and decimal commas", "x low high\n0 1,5 7\n0,5  2 7\n2 -1250,25 8\n"],
    [
      "a title, units and empty rows",
      "Run 7, March\n\nX\tLOW\tHIGH\nm\tK\tK\n0\t1.5\t7\n\t\t\n0.5\t2\t7\n2\t-1250.25\t8\n",
    ],
    ["NumPy's header, and rows in any order", "# x low high\n2 -1250.25 8\n0 1.5 7\n0.5 2 7\n0 1.5 7\n"],
    ["pandas' index, a unit and a gap in another column", ",x,Low (K),high\n0,0,1.5,\n1,0.5,2,7\n2,2,-1250.25,8\n"],
    ["UTF-16", Buffer.from("\ufeffx,low,high\r\n0,1.5,7\r\n0.5,2,7\r\n2,−1250.25,8\r\n", "utf16le")],
    ["Windows-1252", Buffer.from("x;low [°C];high\n0;1.5;7\n0.5;2;7\n2;-1250.25;8\n", "latin1")],
  ])("%s", (_, text) => expect(functionOf(text, "f(x)", { column: "low" })).toBe(plain));

  it("needs no header", () => expect(functionOf("0 1.5\n0.5 2\n2 -1250.25\n", "f(x)")).toBe(plain));

  it.each([
    ["x,f\n0,1\n1,\n2,3\n", /f.csv:3: f is empty/],
    ["x,f\n0,n/a\n1,2\n2,3\n", /f.csv:2: f is "n\/a"/],
    ["x,f\n#DIV/0!,1\n1,2\n2,3\n", /f.csv:2: x is "#DIV\/0!"/],
    ["x,f\nNaN,NaN\n0,2\n2,3\n", /f.csv:2: f is "NaN"/],
    ["x f\n0 1\n1\n2 3\n", /f.csv:3: this row has 1 cells/],
    ["x,f\n0,1\n2,3\n0,4\n", /f.csv:4: x = 0 has the value 4 here, but 1 on line 2/],
    ["x,f\n0,0,1,5\n2,0,2,5\n", /f.csv:2: this row has 4 cells.*decimal comma/s],
    ["x;f\n0;1,250\n2;3\n", /f.csv:2: .*either a decimal comma or a thousands separator/],
    ["x;f\n0;1,5\n2;1.250\n", /f.csv:3: .*but line 2 has a decimal comma/],
    ["x,f\n0,1\n1.5,3\n", /f.csv:3: x ends at 1.5, but f is needed at/],
    ["x,f\n0,1\n", /only one value/],
    ["x,f\n", /no row of numbers/],
  ])("refuses %j", (text, message) => expect(() => load(text, "f(x)")).toThrow(message));

  it("names the gap in a grid", () => {
    expect(() => load("a,b,f\n0,0,1\n0,2,1\n2,0,1\n", "f(x, x)")).toThrow(/f.csv:4: a = 2 has no row with b = 2/);
  });
});

describe("the range", () => {
  const LINE = "x,f\n0,1\n2,3\n";

  it.each(["f(t)", "f(2.5)", "f(x + 3*exp(-((t - 1.234)/1e-7)^2))*u", "if(t < 2.1, f(t), 0)"])(
    "is left by %s",
    (rhs) => {
      expect(() => load(LINE, 0, { rhs })).toThrow(/f.csv:3: x ends at 2/);
    },
  );

  it.each(["if(t <= 2, f(t), 0)", "f(min(t, 2))", "f(mod(t, 2))", "diff(if(x > 1, f(x - 1)^2, 1), x)"])(
    "is kept by %s",
    (rhs) => {
      expect(load(LINE, 0, { rhs }).tableUses).toEqual([]);
    },
  );

  it("is left on all of space, at a point that is named", () => {
    expect(() => load("x,f\n-3,1\n3,3\n", "f(x)", { domain: { type: "unbounded" } })).toThrow(
      /needed at -?\d(\.\d+)?, where x =/,
    );
  });

  it("is left to the run where the argument depends on the solution", () => {
    expect(load(LINE, 0, { rhs: "f(u)" }).tableUses).toMatchObject([
      { argument: { op: "field" }, range: { upper: 2.02 } },
    ]);
  });
});

it("names a copy by its content, and reads the config back from the copy alone", () => {
  const { config, files, problem } = load("x,f\n0,1\n2,3\n", "f(x)");
  const folder = join(directory, "run");
  mkdirSync(join(folder, "data"), { recursive: true });
  for (const [path, bytes] of files) writeFileSync(join(folder, path), bytes);
  expect(load("x,f\n0,1\n2,4\n", "f(x)").config).not.toEqual(config);
  const again = configFromObject(config, { directory: folder });
  expect(again.config).toEqual(config);
  expect(again.problem.fields[0].initial).toBe(problem.fields[0].initial);
});
