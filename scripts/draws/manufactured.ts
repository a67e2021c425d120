/** Any equation, with the source and the boundary data that make a chosen function its solution. */
import { along, type ConditionType, type Dice, type Dimensionless, type DomainType, laplacian } from "./problem.ts";

type Term = (dice: Dice, own: string) => string;

const LINEAR: Readonly<Record<number, Term>> = {
  1: (dice, v) => `${dice.between(-1, 1)}*${along(v, 1)}`,
  2: (dice, v) => `${10 ** dice.between(-2.5, -0.5)}*${laplacian(v)} + ${dice.between(-0.3, 0.3)}*${along(v, 1)}`,
  3: (dice, v) => `${10 ** dice.between(-3.5, -2.5)}*${along(v, 1, 3)}`,
  4: (dice, v) => `-${10 ** dice.between(-5, -3.5)}*${along(v, 1, 4)} + 0.01*${laplacian(v)}`,
};

/** None of these lets a small error grow by much, so that the solution is one that can be had. */
const NONLINEAR = {
  linear: () => "0",
  cubic: (dice, v) => `${dice.between(0.2, 1)}*(${v} - ${v}^3)`,
  "stiff reaction": (dice, v) => `-${10 ** dice.between(3, 6)}*(${v} + ${v}^3)`,
  advective: (dice, v) => `-${dice.between(0.02, 0.1)}*${v}*${along(v, 1)}`,
  "nonlinear diffusion": (dice, v) => `${dice.between(0.01, 0.05)}*${along(`${v}^2*${along(v, 1)}`, 1)}`,
} satisfies Record<string, Term>;

/** A bump of this width that drifts. */
function bump(dice: Dice, domain: DomainType, width: number): string {
  const offset = `(s[i] - ${dice.between(0.35, 0.65)} - ${dice.between(-0.2, 0.2)}*tau)`;
  return `exp(-sum(i, ${domain === "periodic" ? `(sin(pi*${offset})/pi)` : offset}^2)/${width ** 2})`;
}

function profile(dice: Dice, domain: DomainType, isNarrow: boolean): string {
  const wave = (): string =>
    `prod(i, cos(2*pi*${dice.pick([1, 1, 2])}*s[i] + ${dice.between(0, 6)}*i + ${dice.between(-3, 3)}*tau))`;
  const broad =
    domain === "unbounded"
      ? `${bump(dice, domain, dice.between(0.5, 1.2))}*(1 + 0.5*sin(2*s[1] + tau))`
      : `${dice.between(0.3, 1)} + 0.6*${wave()} + 0.3*${wave()}`;
  if (!isNarrow) return broad;
  const width = 10 ** dice.between(-2, -1.3);
  const front = `tanh((s[1] - ${dice.between(0.3, 0.5)} - 0.2*tau)/${width})`;
  return `0.3*(${broad}) + ${domain === "box" && dice.pick([true, false]) ? front : bump(dice, domain, width)}`;
}

const COURSES = {
  smooth: (dice) => `exp(${dice.between(-1, 0.5)}*tau)`,
  "from rest": (dice) => `(1 - exp(-${dice.between(1, 10)}*tau))`,
  "short pulse": (dice) => `(1.5 + 0.5*erf((tau - ${dice.between(0.1, 0.9)})/${10 ** dice.between(-6, -3)}))`,
  "switched source": (dice) => `(1 + 2*min(max(tau - ${dice.between(0.1, 0.6)}, 0), ${dice.between(0.05, 0.3)}))`,
} satisfies Record<string, (dice: Dice) => string>;

export function manufactured(dice: Dice): Dimensionless {
  const dimension = dice.pick([1, 1, 1, 2]);
  const domain = dice.pick(["periodic", "box", "box", "unbounded"]);
  const order = dimension > 1 ? 2 : dice.pick(domain === "box" ? [2, 2, 2, 4] : [1, 2, 2, 3, 4]);
  const system = dice.pick([
    "one field",
    "one field",
    "one field",
    "two fields",
    domain === "box" || order !== 2 ? "one field" : "complex",
  ]);
  const kinds = ["linear", "linear", "cubic", "stiff reaction", "advective", "nonlinear diffusion"] as const;
  const nonlinearity = system === "complex" ? "cubic" : dice.pick(kinds.slice(0, order % 2 === 0 ? 6 : 4));
  const isNarrow = order <= 2 && dice.pick([false, false, true]);
  const course = dice.pick(["smooth", "smooth", "from rest", "short pulse", "switched source"]);
  const factor = COURSES[course](dice);
  const fields = Array.from({ length: system === "two fields" ? 2 : 1 }, (_, k) => {
    const solution = `${factor}*(${profile(dice, domain, isNarrow)})`;
    if (system === "complex") {
      const dispersion = 10 ** dice.between(-2.5, -1.5);
      const operator = (v: string): string => `1j*(${dispersion}*${laplacian(v)} - 0.3*abs(${v})^2*${v})`;
      return { operator, solution: `${solution}*exp(1j*(sin(2*pi*s[1]) + 2*tau))`, complex: true };
    }
    const terms = `${LINEAR[order](dice, "OWN")} + ${NONLINEAR[nonlinearity](dice, "OWN")}`;
    const coupling = system === "two fields" ? (k === 0 ? 1 : -1) : 0;
    return { operator: (v: string, w: string): string => `${terms.replaceAll("OWN", v)} + ${coupling}*${w}`, solution };
  });
  const condition = (): ConditionType =>
    order === 4 ? "hinged" : dice.pick(["dirichlet", "dirichlet", "neumann", "robin"]);
  const conditions =
    domain === "box" ? Array.from({ length: dimension }, () => [condition(), condition()] as const) : undefined;
  const traits = [`order ${order}`, system, nonlinearity, course, ...(isNarrow ? ["narrow"] : [])];
  return { traits, dimension, domain, conditions, isManufactured: true, fields };
}

/** The solution is smooth in the resistance y = ∫ ds/k, so its flux is continuous where k jumps. */
export function layered(dice: Dice): Dimensionless {
  const [edge, contrast] = [dice.between(0.25, 0.75), 10 ** (dice.pick([-1, 1]) * dice.between(0.5, 2))];
  const beyond = dice.pick([
    `if(s[1] > ${edge}, 1, 0)`,
    `heaviside(s[1] - ${edge})`,
    `(1 + (s[1] - ${edge})/abs(s[1] - ${edge}))/2`,
  ]);
  const define = {
    k: `${0.1 / Math.max(1, contrast)}*(1 + ${contrast - 1}*${beyond})`,
    y: `(min(s[1], ${edge}) + max(s[1] - ${edge}, 0)/${contrast})/${edge + (1 - edge) / contrast}`,
  };
  const solution = `1 + y + 0.5*sin(${dice.between(2, 5)}*y + ${dice.between(-2, 2)}*tau)`;
  const fields = [{ operator: (v: string): string => along(`k*${along(v, 1)}`, 1), solution }];
  const conditions = [["dirichlet", dice.pick(["dirichlet", "neumann"])] as const];
  return { traits: ["two materials"], dimension: 1, domain: "box", conditions, isManufactured: true, fields, define };
}
