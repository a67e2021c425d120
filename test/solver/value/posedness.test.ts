import { describe, expect, it } from "vitest";
import { checkPosedness } from "../../../src/solver/value/posedness.ts";
import { CIRCLE, load, UNBOUNDED } from "../harness.ts";
import { focus } from "./harness.ts";

const BACKWARD = { time: { start: 1, end: 0 }, output: { every: 0.5 } };
const checking = (pde, rest = {}) => {
  const { problem, request } = load({
    pde: { domain: CIRCLE, ...(!pde.fields && { initial: "2 + sin(x1)" }), ...pde },
    ...rest,
  });
  return () => checkPosedness(problem, request);
};

describe("diffusion run the wrong way", () => {
  it.each([
    [{ rhs: "-laplace(u)" }, {}, /ill-posed forward/],
    [{ rhs: "laplace(u)" }, BACKWARD, /ill-posed backward/],
    [{ drift: 0, diffusion: 1 }, BACKWARD, /ill-posed backward/],
    [{ rhs: "laplace(u) + diff(u, x, 4)" }, {}, /ill-posed/],
    [{ rhs: "-u*laplace(u) + diff(u, x, 3)" }, {}, /ill-posed/],
    [{ dimension: 2, rhs: "diff(u, x1, 2) - diff(u, x2, 2)" }, {}, /ill-posed/],
    [{ dimension: 2, rhs: "laplace(u) + 2.1*diff(diff(u, x1), x2)" }, {}, /ill-posed/],
    [{ domain: focus(100), rhs: "0.02*x^2*diff(u, x, 2)", initial: "max(x - 100, 0)" }, BACKWARD, /ill-posed/],
  ])("is refused in %j", (pde, rest, reason) => expect(checking(pde, rest)).toThrow(reason));

  it.each([
    ["Kuramoto-Sivashinsky", { rhs: "-u*diff(u, x) - diff(u, x, 2) - diff(u, x, 4)" }, {}],
    ["Cahn-Hilliard", { dimension: 2, rhs: "laplace(u^3 - u - 0.01*laplace(u))", initial: "0.1*sin(x1)" }, {}],
    ["a return trip", { rhs: "laplace(u)" }, { time: { end: 1, return: true } }],
    ["KdV, backward", { rhs: "-u*diff(u, x) - diff(u, x, 3)" }, BACKWARD],
    ["Schrödinger, backward", { complex: true, rhs: "1j*laplace(u)" }, BACKWARD],
    ["a terminal value", { rhs: "-laplace(u)" }, BACKWARD],
    ["a correlation of one", { dimension: 2, rhs: "laplace(u) + 2*diff(diff(u, x1), x2)" }, {}],
    ["a network of a set size", { rhs: "-laplace(u)" }, { network: { units: 3 } }],
  ])("is not seen in %s", (_, pde, rest) => expect(checking(pde, rest)).not.toThrow());
});

describe("on all of space", () => {
  const everywhere = (pde, rest) => checking({ domain: UNBOUNDED, rhs: "laplace(u)", ...pde }, rest);
  it.each([
    { initial: "log(1 + x^2)" },
    { initial: "tanh(x)" },
    { initial: "sin(x)" },
    { initial: "exp(x)" },
    { dimension: 2, initial: "exp(-x1^2)" },
    { initial: "exp(-x^2)", rhs: "laplace(u) + 1" },
  ])("%j needs a focus or a window", (pde) => {
    expect(everywhere(pde)).toThrow(/does not decay/);
    expect(everywhere(pde, { sampler: { lower: -1, upper: 1 } })).not.toThrow();
  });

  it.each(["1/(1 + x^2)", "exp(-(x - 1e4)^2/1e7)", "tanh(x + 1) - tanh(x - 1)", "exp(x)/(1 + exp(x))^2", "0"])(
    "%s decays",
    (initial) => expect(everywhere({ initial })).not.toThrow(),
  );
});
