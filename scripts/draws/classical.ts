/** Equations without a source, whose solutions are known as series or in closed form. */
import { along, type Dice, type Dimensionless, laplacian } from "./problem.ts";

/** At the first time that is judged, the last of these has decayed to below 1e-15. */
const MODES = 100;

/** Heat in a slab. If that reaches a cold end, the start contradicts the boundary. */
export function roughStart(dice: Dice): Dimensionless {
  const diffusivity = 10 ** dice.between(-2, -0.7);
  const [from, to] = [dice.pick([0, dice.between(0.1, 0.4)]), dice.pick([1, dice.between(0.6, 0.9)])];
  const kind = dice.pick(["dirichlet", "neumann", "unbounded"]);
  const series = (term: string): string => `sum(k = 1..${MODES}, 2/(k*pi)*${term}*exp(-${diffusivity}*(k*pi)^2*tau))`;
  const spread = `sqrt(${4 * diffusivity}*tau)`;
  const solution = {
    dirichlet: series(`(cos(k*pi*${from}) - cos(k*pi*${to}))*sin(k*pi*s[1])`),
    neumann: `${to - from} + ${series(`(sin(k*pi*${to}) - sin(k*pi*${from}))*cos(k*pi*s[1])`)}`,
    unbounded: `(erf((s[1] - ${from})/${spread}) - erf((s[1] - ${to})/${spread}))/2`,
  }[kind];
  const initial = dice.pick([
    `if(${from} <= s[1] <= ${to}, 1, 0)`,
    `heaviside(s[1] - ${from}, 1) - heaviside(s[1] - ${to}, 0)`,
  ]);
  return {
    traits: ["rough start"],
    dimension: 1,
    ...(kind === "unbounded" ? { domain: kind } : { domain: "box", conditions: [[kind, kind]] }),
    isManufactured: false,
    fields: [{ operator: (v) => `${diffusivity}*${laplacian(v)}`, solution, initial }],
  };
}

/** Burgers' travelling front. It keeps so far from the ends that its slope there is below 1e-7. */
export function viscousFront(dice: Dice): Dimensionless {
  const [width, speed, start] = [10 ** dice.between(-2.3, -1.6), dice.between(0.1, 0.3), dice.between(0.3, 0.4)];
  const operator = (v: string): string => `${(speed * width) / 2}*${laplacian(v)} - ${speed}*${v}*${along(v, 1)}`;
  const fields = [{ operator, solution: `1 - tanh((s[1] - ${start} - ${speed}*tau)/${width})` }];
  return {
    traits: ["viscous front"],
    dimension: 1,
    domain: "box",
    conditions: [["neumann", "neumann"]],
    isManufactured: false,
    fields,
  };
}

/** The density of an Ornstein-Uhlenbeck process. */
export function relaxingPacket(dice: Dice): Dimensionless {
  const [rate, rest, first, start] = [
    dice.between(0.5, 2),
    dice.between(0.1, 0.5),
    dice.between(0.1, 0.5),
    dice.between(-1, 1),
  ];
  const define = { centre: `${start}*exp(-${rate}*tau)`, spread: `${rest} + ${first - rest}*exp(-${2 * rate}*tau)` };
  const operator = (v: string): string => `${rate}*sum(i, ${along(`s[i]*${v}`, "i")}) + ${rate * rest}*${laplacian(v)}`;
  return {
    traits: ["packet"],
    dimension: dice.pick([3, 5, 10]),
    domain: "unbounded",
    isManufactured: false,
    fields: [{ operator, solution: "exp(-sum(i, (s[i] - centre)^2)/(2*spread))/spread^(d/2)" }],
    define,
    bulk: (tau) => ({
      mean: start * Math.exp(-rate * tau),
      deviation: Math.sqrt((rest + (first - rest) * Math.exp(-2 * rate * tau)) / 2),
    }),
  };
}
