import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Language, type Vocabulary } from "../../src/expression/language.ts";
import { printGraph } from "../../src/expression/print.ts";
import { add, field, mul } from "../../src/graph/build.ts";
import { topologicalOrder } from "../../src/graph/walk.ts";
import { InputError } from "../../src/support/errors.ts";
import { valueAt } from "./value-at.ts";

const X = [0.3, -1.2, 2.5];
const T = 0.7;

const languageOf = (vocabulary: Partial<Vocabulary> = {}) =>
  new Language({ dimension: 3, fields: ["u"], ...vocabulary });
const graphOf = (text: string, vocabulary?: Partial<Vocabulary>) => languageOf(vocabulary).scalar(text, [], "fields");
const evaluate = (text: string, define?: Vocabulary["define"]) => valueAt(graphOf(text, { define }), X, T);

function faultOf(text: string, vocabulary?: Partial<Vocabulary>) {
  try {
    graphOf(text, vocabulary);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error(`${text} was accepted`);
}

describe("values", () => {
  it.each([
    ["-x3^2", -6.25],
    ["-2**2", -4],
    ["(-2)^2", 4],
    ["2^-x3", 2 ** -2.5],
    ["2^3^2", 512],
    ["2^-1^2", 0.5],
    ["2^-2*8", 2],
    ["2*-3^2", -18],
    ["1 - 2 - 3", -4],
    ["1 - (2 - 3)", 2],
    ["8/4/2", 1],
    ["8/(4/2)*3", 12],
    ["1/2*x3", 1.25],
    ["1 + 2*3 - 4/8", 6.5],
    ["--1 + +1", 2],
    ["1E5 + 1e-3 + .5 + 2.", 100002.501],
    ["d*pi*t", 3 * Math.PI * T],
    ["min(x1, x2, x3) + max(1, x[3])", 1.3],
    ["sech(x1)*cosh(x1) + erf(0) + atan(tan(x1))", 1.3],
    ["−2×π·x3² ÷ 5 + 10⁻¹", -2.5 * Math.PI + 0.1],
    ["sum(i, (-1)^i*i/d)", -2 / 3],
    ["prod(i, x[i])", -0.9],
    ["sum(i, i*x[d + 1 - i])", 2.5 - 2.4 + 0.9],
    ["sum(i, sum(j, i^j))", 3 + 14 + 39],
    ["sum(i, i*sum(i, i))", 36],
    ["sum(i, 5) + sum(i, 6/i)", 26],
  ])("%s", (text, expected) => expect(evaluate(text)).toBeCloseTo(expected, 9));

  it("reads a long sum, which is not a deep one", () => {
    expect(evaluate(Array(5000).fill("x3").join(" + "))).toBe(12500);
  });
});

describe("definitions", () => {
  const define = {
    speed: "2*ν",
    ν: 0.5,
    k: [10, "sqrt(4)", "t"],
    A: [
      [1, 2],
      [3, "x1"],
    ],
    "h[i]": "k[i]*x[i]",
    "gap[i, j]": "x[j] - x[i]",
    "ratio[a][b]": "a/b",
    constructor: 7,
  };

  it.each([
    ["speed + constructor", 8],
    ["sum(j, h[j])", 3 - 2.4 + 1.75],
    ["A[2, 1] + A[2][2]", 3.3],
    ["gap[1, 3] + ratio[6, 4]", 3.7],
    ["sum(j, gap[1, j])", 0.7],
    ["sum(j, gap[j, 1])", -0.7],
    ["sum(i, sum(j, ratio[j, i]))", 11],
    ["sum(j, ratio[j, j] + ratio[j + 1, 1])", 12],
    ["sum(k, k)", 6],
  ])("%s", (text, expected) => expect(evaluate(text, define)).toBeCloseTo(expected, 12));

  it("may use the solution", () => {
    expect(graphOf("diff(flux, x1)", { define: { flux: "u^2/2" } })).toBe(mul(field("u"), field("u", [0])));
  });

  it.each([
    [{ a: "b", b: "2*c", c: "b" }, /cycle: b → c → b/],
    [{ "h[i]": "h[i - 1]" }, /cycle: h → h/],
    [{ pi: 3 }, /"pi" would hide a built-in/],
    [{ x2: 3 }, /would hide/],
    [{ i: 3 }, /would hide/],
    [{ u: 3 }, /would hide a field/],
    [{ "h[t]": 3 }, /"t" would hide/],
    [{ h: 1, "h[i]": 3 }, /defined twice/],
    [{ "f(x)": 3 }, /cannot be defined/],
    [{ unused: "oops" }, /unknown name "oops"/],
    [{ a: "i/d" }, /unknown name "i"/],
    [{ a: [1, [2]] }, /either expressions or lists/],
  ])("refuses %j", (define, message) => expect(faultOf("1", { define }).message).toMatch(message));
});

describe("sums", () => {
  it("equal the sum written out, however they are pulled apart", () => {
    const { term } = fc.letrec<{ term: string }>((tie) => ({
      term: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom("x[J]", "x[i]", "J", "i", "t", "3", "f[i, J]", "f[J, i]"),
        fc.tuple(tie("term"), fc.constantFrom(..."+-*"), tie("term")).map((parts) => `(${parts.join("")})`),
        fc.tuple(tie("term"), tie("term")).map(([a, b]) => `-${a}/(2 + cos(${b}))`),
      ),
    }));
    const define = { "f[j, i]": "j*x[i] - x[j]" };
    const check = (body: string) => {
      const written = [1, 2, 3].map((j) => body.replaceAll("J", String(j))).join(" + ");
      const summed = evaluate(`sum(i, i^2*sum(j, ${body.replaceAll("J", "j")}))`, define);
      const expected = evaluate(`sum(i, i^2*(${written}))`, define);
      expect(Math.abs(summed - expected)).toBeLessThan(1e-10 * (1 + Math.abs(expected)));
    };
    fc.assert(fc.property(term, check), { seed: 1, numRuns: 150 });
  });

  it.each(["sum(j, x[j] - x[i])", "sum(j, x[i]*x[j]/d)", "sum(j, gap[i, j])"])("%s costs O(d) in all", (text) => {
    const language = languageOf({ dimension: 100, define: { "gap[a, b]": "x[b] - x[a]" } });
    expect(topologicalOrder(language.vector(text, [], "space-time")).length).toBeLessThan(700);
  });
});

describe("derivatives", () => {
  const f = "exp(sin(x1*x2))/(2 + tanh(x3*t)) + sqrt(1 + x1^2)^x3";

  it("agree with finite differences", () => {
    const h = 1e-4;
    const at = (a: number, b: number, dt = 0) => valueAt(graphOf(f), [X[0] + a, X[1] + b, X[2]], T + dt);
    expect(evaluate(`diff(${f}, x[1])`)).toBeCloseTo((at(h, 0) - at(-h, 0)) / (2 * h), 6);
    expect(evaluate(`diff(${f}, t)`)).toBeCloseTo((at(0, 0, h) - at(0, 0, -h)) / (2 * h), 6);
    const mixed = (at(h, h) - at(h, -h) - at(-h, h) + at(-h, -h)) / (4 * h * h);
    expect(evaluate(`diff(diff(${f}, x1), x2)`)).toBeCloseTo(mixed, 6);
  });

  it("go to high orders", () => {
    expect(evaluate("diff(sin(2*x1), x1, 8)")).toBeCloseTo(256 * Math.sin(0.6), 10);
    expect(evaluate("laplace(sum(i, x[i]^3))")).toBeCloseTo(6 * 1.6, 12);
    expect(evaluate("diff(x1, x1, 0)")).toBe(0.3);
  });

  it("pass on to the fields", () => {
    expect(graphOf("laplace(u)", { dimension: 2 })).toBe(add(field("u", [0, 0]), field("u", [1, 1])));
    expect(graphOf("diff(diff(q, x2), x1, 2)", { fields: ["p", "q"] })).toBe(field("q", [0, 0, 1]));
  });
});

describe("faults", () => {
  // The caret is expected under the character after the bar.
  it.each([
    ["2|x1", /operator is missing/, /2\*x/],
    ["2|π", /operator is missing/, /2\*x/],
    ["max(1 |2)", /operator is missing/, /\*/],
    ["10 |000", /operator is missing/, /separators/],
    ["0|,5*u", /comma/, /decimal point/],
    ["(0|,5)", /comma/, /decimal point/],
    ["u² + |sine(t)", /unknown function "sine"/, /"sin"/],
    ["π*|u_xx", /unknown name/, /diff\(u, x, 2\)/],
    ["|x", /needs one index/, /x\[i\]/],
    ["sum(i, |x[i + 1])", /x\[4\] is out of range at i = 3/, /1 to pde.dimension/],
    ["|x4", /out of range/, /3/],
    ["x[|1.5]", /whole number, not 1.5/],
    ["x[|t]", /constant whole number/],
    ["|t[1]", /takes no index/],
    ["sum(|t, 1)", /cannot be an index/],
    ["|sin(1, 2)", /cannot take 2 arguments/],
    ["diff(u, |2*x1)", /along a coordinate/],
    ["diff(u, |t)", /cannot be differentiated in time/, /fields/],
    ["diff(u, x1, |9)", /limited to order 8/],
    ["diff(diff(u, x1, 8), |x2)", /limited to order 8/],
    ["u/(|1 - 1)", /divides by zero/],
    ["u*|log(-1)", /not a real number/],
    ["2*|(1 + u", /not closed/],
    ["1 +|", /ends too early/],
    ["u|.constructor", /operator is missing/],
  ] as [string, RegExp, RegExp?][])("%s", (marked, message, hint) => {
    const { message: said, details } = faultOf(marked.replace("|", ""));
    expect(said).toMatch(message);
    expect(details.spot?.offset).toBe(marked.indexOf("|"));
    if (hint) expect(details.hint).toMatch(hint);
  });

  it("names what a constant or a coefficient may not use, even through a definition", () => {
    const language = languageOf({ define: { clock: "2*t", flux: "diff(u, x1)" } });
    expect(() => language.constant("1 + clock", [])).toThrow(/must be a constant, but it depends on t/);
    expect(() => language.scalar("flux", [], "space-time")).toThrow(/not on u/);
  });

  it.each([
    ["(".repeat(10_000), /nested deeper than the limit/],
    ["-".repeat(10_000), /nested deeper than the limit/],
    ["u+".repeat(60_000), /longer than the limit/],
    ["sum(i, sum(j, sum(k, sin(x[i]*x[j]*x[k]))))", /exceed the limit/],
    ["laplace(sum(i, sin(x[i])^7*cos(i*x[i])/(i + x[i]^9)))", /exceed the limit/],
  ])("limit %#", (text, message) => expect(faultOf(text, { dimension: 200 }).message).toMatch(message));
});

it("prints a graph as text with the same value", () => {
  const { term } = fc.letrec<{ term: string }>((tie) => ({
    term: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom("x1", "x2", "t", "2", "-3"),
      fc.tuple(tie("term"), fc.constantFrom(..."+-*"), tie("term")).map((parts) => `(${parts.join("")})`),
      tie("term").chain((a) => fc.constantFrom(`-${a}`, `(${a})^3`, `${a}/(x1*t)`, `${a}/-x2`, `t^sin(${a}*t)`)),
    ),
  }));
  const check = (text: string) => {
    const expected = evaluate(text);
    const printed = printGraph(graphOf(text), 3, 10_000) as string;
    expect(Math.abs(evaluate(printed) - expected)).toBeLessThan(1e-4 * (1 + Math.abs(expected)));
  };
  fc.assert(fc.property(term, check), { seed: 2, numRuns: 300 });
});
