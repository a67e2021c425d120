import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readPoints } from "../../src/run/points/read.ts";
import { savedIndex } from "../../src/run/stored/times.ts";
import { InputError } from "../../src/support/errors.ts";

const read = (text) => readPoints(text, "p.csv", 2);

describe("points as people save them", () => {
  it.each([
    ["plain", "t,x1,x2\n0.5,-1,2e-3\n1,3,4\n"],
    ["semicolons and empty rows", ";;\nt;x1;x2\n0.5;-1;2e-3\n;;\n\n1;3;4"],
    ["decimal commas", "t;x1;x2\n0,5;-1;0,002\n1;3,000;4\n"],
    ["a row of units", "t,x1,x2\ns,m,[1/m]\n0.5,-1,2e-3\n1,3,4\n"],
    ["tabs", "t\tx1\tx2\n0.5\t-1\t2e-3\n1\t3\t4\n"],
    ["NumPy's savetxt", "# t x1 x2\n5.0e-01 -1.0e+00 2.0e-03\n1.0e+00  3.0e+00  4.0e+00\n"],
    ["quotes", '"t","x1","x2"\n"0.5", "-1","2e-3"\n"1","3","4"\n'],
    ["a title and a comment", "Probes in t and x\nsep=,\nt,x1,x2\n0.5,-1,2e-3\n# later\n1,3,4\n"],
    ["other spellings and order", " X[2] ,T,x_1\n2D-3,.5,−1\n+4,1.,3\n"],
    ["pasted notation", "t,x1,x2\n0.5,cos(π),2×10^-3\n1,3,4\n"],
    ["empty columns at the right", "t,x1,x2,,\n0.5,-1,2e-3,,\n1,3,4\n"],
    ["a Markdown fence and wide digits", "```csv\nt,x1,x2\n０．５,-1,2e-3\n1,3,4\n```\n"],
    ["pandas' index", ",t,x1,x2\n0,0.5,-1,2e-3\n1,1,3,4\n"],
  ])("%s", async (_, text) => {
    const { t, x } = await read(text);
    expect([...t, ...x[0], ...x[1]]).toEqual([0.5, 1, -1, 3, 0.002, 4]);
  });

  it.each([
    ["t;x1;x2\n0;1;2\n0;1,500;2\n", /p.csv:3: x1 is "1,500", with either a decimal comma or a thousands/],
    ["t,x1,x2\n0,1,5,2\n", /p.csv:2: this row has 4 cells/],
    ["t,x1,x2\n0,1\n", /p.csv:2: x2 is empty/],
    ["t,x1,x2\n0,1/2,0\n", /not a finite number/],
    ["t,x1,x2\n0,0x10,0\n", /not a finite number/],
    ["t,x1,x2\n0,1e999,0\n", /not a finite number/],
    ['t,x1,x2\n0,1,2\n0,"1,2\n0,1,2\n', /p.csv:3: a quote/],
    ["t,x1\n0,1\n", /x2 is missing/],
    ["t,x0,x1\n0,1,2\n", /column x0/],
    ["t,x,x1,x2\n", /two columns stand for x1/],
    ["0,1,2\n", /no row names the columns/],
    ["", /empty/],
  ])("refuses %j", (text, message) => expect(read(text)).rejects.toThrow(message));

  it("gives finite numbers or a clean error for any text", async () => {
    const unit = fc.constantFrom(..."01.,,,;-e\"' \t\n\n#xπ(");
    const property = fc.asyncProperty(fc.string({ unit, maxLength: 30 }), (body) =>
      read(`t,x1,x2\n${body}`).then(
        ({ t, x }) => [t, ...x].every((column) => column.every(Number.isFinite)),
        (error) => error instanceof InputError,
      ),
    );
    await fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});

it("matches saved times within rounding and no further", () => {
  const times = [0, 0.1, 0.2, 0.3, Math.PI];
  const asked = [1e-17, 0.1 + 0.2, Number(Math.PI.toPrecision(10)), 0.2001, 0.200001, -1, 4];
  expect(asked.map((t) => savedIndex(times, t))).toEqual([0, 3, 4, undefined, undefined, undefined, undefined]);
  expect(savedIndex([1e9, 1e9 + 1], 1e9 + 0.4)).toBeUndefined();
  expect(savedIndex([0.3], 0.1 + 0.2)).toBe(0);
});
