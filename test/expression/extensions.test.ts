import { describe, expect, it } from "vitest";
import { Language } from "../../src/expression/language.ts";
import { add, field, mul, scalar, square, sub } from "../../src/graph/build.ts";
import { spatialDerivative } from "../../src/graph/derivative.ts";
import { valueAt } from "./value-at.ts";

const X = [0.3, -1.2, 2.5];
const languageOf = (vocabulary = {}) => new Language({ dimension: 3, fields: ["u"], ...vocabulary });
const graphOf = (text, vocabulary, part) => languageOf(vocabulary).scalar(text, [], "equation", part);
const evaluate = (text, define) => valueAt(graphOf(text, { define }), X, 0.7);

function faultOf(text, dependence = "equation") {
  try {
    languageOf().scalar(text, [], dependence);
  } catch (error) {
    return `${error.message} ${error.details.hint}`;
  }
  return "accepted";
}

describe("choices and ranges", () => {
  it.each([
    ["if(x1 < 0.3, 1, 2) + if(x1 <= 0.3, 10, 20) + if(x1 > 0.3, 100, 200) + if(x1 ≥ 0.3, 1000, 2000)", 1212],
    ["if(x1 > 0 or x2 > 0 and x3 < 0, 1, 2)", 1],
    ["if((x1 > 0 or x2 > 0) and x3 < 0, 1, 2)", 2],
    ["if(not(0 < x1 < 0.2) and x1 != 1 and x3 == 2.5, 1, 2)", 1],
    ["2*(x2 + 1 < -x1/3) + (t > 1)", 2],
    ["if(x2 > 0 and log(x2) < 1, sqrt(x2), 7)", 7],
    ["diff(if(x2 < 0, x2^3, log(x2)), x2, 2)", -7.2],
    ["heaviside(x1) + heaviside(x2) + heaviside(x1 - 0.3) + 10*heaviside(x1 - 0.3, 1)", 11.5],
    ["sign(x2) + floor(x2) + mod(x2, 1)", -2.2],
    ["sum(k = 1..100, k) + prod(k = 2..d + 1, k)", 5074],
    ["sum(i, sum(j = i + 1..d, x[i]*x[j]))", -0.36 + 0.75 - 3],
    ["sum(i, if(i > 1, x[i - 1], 0))", -0.9],
    ["sum(j = -1..1, 2) + sum(j = 2..1, 1/0) + prod(j = 1..0, 5)", 7],
    ["min(j = 1..d, x[j]) + max(j = 1..2, x[j])", -0.9],
    ["1.e1 + sum(j = 1.. 2, .5)", 11],
  ])("%s", (text, value) => expect(evaluate(text)).toBeCloseTo(value, 12));

  it("keeps a condition that is not a number from passing for true or false", () => {
    expect(evaluate("if(log(x2) < 0, 1, 2)")).toBeNaN();
  });

  it("lets definitions keep names that functions have too", () => {
    const define = { sign: -1, floor: 2, re: 3, if: 4, or: 5, integral: 6, hot: "x1 > 0" };
    expect(evaluate("sign*sign(x2) + floor + re + if(hot or hot, if + or, 0) + integral", define)).toBe(21);
  });
});

describe("complex values", () => {
  const partsOf = (text, x = X) => ["re", "im"].map((part) => valueAt(graphOf(text, {}, part), x));
  const define = (text) => text.replaceAll("z", "(x2 + 1j*x1)");

  it.each([
    ["z*conj(z) - abs(z)^2"],
    ["abs(z)*exp(1j*arg(z)) - re(z) - 1j*im(z)"],
    ["exp(log(z)) - z"],
    ["sqrt(z)^2 - z"],
    ["z^2.5*z^-1.5 - z"],
    ["cos(z) + 1j*sin(z) - exp(1j*z)"],
    ["cosh(z) - sinh(z) - 1/exp(z)"],
    ["tan(z)*cos(z) - sin(z) + tanh(z) - sinh(z)*sech(z)"],
    ["diff(z^3, x1) - 3j*z^2"],
    ["if(x1 > 0, z, 1/(z - z + x1 - 0.3)) - z"],
    ["sqrt(-4 + 0*z + 1e-30j) - 2j"],
  ])("%s vanishes", (text) => expect(partsOf(define(text))).toEqual([expect.closeTo(0, 13), expect.closeTo(0, 13)]));

  it("has the phase of atan2 in every quadrant and on the axes", () => {
    for (const a of [-2, 0, 3])
      for (const b of [-1, 0, 0.5]) expect(partsOf("arg(x1 + 1j*x2)", [a, b, 0])[0]).toBeCloseTo(Math.atan2(b, a), 14);
  });

  it("has a modulus with a finite slope at zero", () => {
    expect(valueAt(spatialDerivative(graphOf("abs(x1 + 1j*x2)*x1"), 0), [0, 0, 0])).toBeCloseTo(0, 30);
  });

  it("turns Schrödinger's equation into the real system", () => {
    const [p, q] = [field("psi_re"), field("psi_im")];
    const part = (which) =>
      graphOf("1j*(diff(psi, x1, 2) + abs(psi)^2*psi)", { fields: ["psi"], complex: ["psi"] }, which);
    const density = add(square(p), square(q));
    expect(part("re")).toBe(sub(0, add(field("psi_im", [0, 0]), mul(density, q))));
    expect(part("im")).toBe(add(field("psi_re", [0, 0]), mul(density, p)));
  });
});

it("lists the integrals that are used, inner first, each once", () => {
  const language = languageOf({ define: { mean: "integral(x1*u)", idle: "integral(u^2)" } });
  language.checkDefinitions();
  const rhs = language.scalar("diff(u*integral((x1 - mean)^2*u), x1)", [], "equation");
  const [mean, variance, ...others] = language.integralsIn([rhs]);
  expect(others).toEqual([]);
  expect(mean.integrand).toBe(graphOf("x1*u"));
  expect(rhs).toBe(mul(scalar(variance.name), field("u", [0])));
});

it.each([
  ["if(x1, 1, 2)", /not a condition/],
  ["if(x1 = 0, 1, 2)", /To compare, write ==/],
  ["1j*u", /must be real/],
  ["max(1j*u, 0)", /must be real/],
  ["sum(j, 2j)", /ambiguous/],
  ["min(j = 2..1, j)", /range 2..1 is empty/],
  ["sum(j = 1..t, j)", /constant whole number/],
  ["sum(j = 1, 3, j)", /sum\(j = 1..n, e\)/],
  ["sum(j = 1..1e9, j)", /exceed the limit/],
  ["diff(integral(u), t)", /integral cannot be differentiated/],
  ["I*u", /imaginary unit is 1j/],
  ["2i*u", /2j/],
  ["u0.csv", /pde.data/],
  ["np.sin(x1)", /Leave out "np."/],
  ["x1.^2", /without the dot/],
  ["Sin[x1]", /sin\(e\)/],
  ["UnitStep[x1]", /heaviside/],
  ["D[u, {x1, 2}]", /diff\(e, x\)/],
  ["d2_dx2(u)", /diff\(e, x\)/],
  ["gradient_squared(u)", /sum\(i, diff/],
  ["Piecewise((1, x1 < 0), (0, True))", /if\(a < b/],
  ["1 if x1 < 0 else 0", /if\(a < b/],
  ["(x1 > 0) & (x1 < 1)", /Write and/],
  ["x1 % 2", /mod\(a, b\)/],
  ["Sum(x[k], (k, 1, 3))", /1\.\.n/],
  ["log10(u)", /log\(e\)\/log\(10\)/],
  ["@(x) sin(x)", /expression alone/],
  ["sum(i, diff(u, x[i], 2)", /bracket is not closed/],
  ["sqrt(-1)*u", /1j/],
  ["real(u)", /re\(e\)/],
])("leads from %s to the right form", (text, hint) => expect(faultOf(text)).toMatch(hint));

it("keeps integrals out of initial and boundary data", () => {
  expect(faultOf("integral(x1)", "space-time")).toMatch(/cannot be used here/);
});
