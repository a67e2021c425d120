/** From a seed to a config whose solution is known: a problem without units, and then units and a tolerance. */
import { randomStream } from "../../src/maths/random.ts";
import { relaxingPacket, roughStart, viscousFront } from "./classical.ts";
import { layered, manufactured } from "./manufactured.ts";
import { along, type ConditionType, type Dice, type Dimensionless } from "./problem.ts";

export interface Draw {
  readonly problem: Dimensionless;
  readonly traits: readonly string[];
  /** It says nothing of the method, and has no `exact`. */
  readonly config: {
    readonly pde: {
      readonly define: Record<string, string | number>;
      readonly fields: Record<string, object>;
    } & Record<string, unknown>;
    readonly time: { readonly end: number };
    readonly tolerance: number;
    readonly output: { readonly every: number };
  };
  /** The unit of length. */
  readonly unit: number;
  /** By field: a constant, and the expression that the solution exceeds it by. */
  readonly solutions: readonly { readonly name: string; readonly background: number; readonly excess: string }[];
}

const FAMILIES = [
  ...Array(13).fill(manufactured),
  layered,
  layered,
  roughStart,
  roughStart,
  roughStart,
  viscousFront,
  relaxingPacket,
];
const SAVED_TIMES = 10;

function diceOf(seed: number, index: number): Dice {
  const random = randomStream(seed, "draw", index);
  return {
    between: (lower, upper) => Number((lower + (upper - lower) * random.uniform()).toPrecision(4)),
    pick: (entries) => entries[Math.floor(random.uniform() * entries.length)],
  };
}

export function draw(seed: number, index: number): Draw {
  const dice = diceOf(seed, index);
  const problem: Dimensionless = dice.pick(FAMILIES)(dice);
  const { dimension, domain, fields, isManufactured } = problem;
  const hasUnits = dice.pick([false, true]);
  const [unit, end, size] = [6, 6, 8].map((decades) =>
    hasUnits ? Number((10 ** dice.between(-decades, decades / 2)).toPrecision(3)) : 1,
  );
  const hasBackground = domain !== "unbounded" && !fields[0].complex && dice.pick([false, false, false, false, true]);
  const hasTrace = fields.length > 1 && dice.pick([false, true]);
  const scaled = fields.map((field, k) => {
    const [name, own] = [["p", "q"][k], size * (hasTrace && k > 0 ? 1e-5 : 1)];
    const background = hasBackground ? 300 * own : 0;
    return { ...field, name, background, size: own, v: `((${name} - ${background})/${own})`, known: `known_${name}` };
  });
  const stated = scaled.map(({ name, operator, initial, complex, background, size, v, known }, k) => {
    const other = scaled[(k + 1) % scaled.length];
    const source = isManufactured ? ` + ${end}*diff(${known}, t) - (${operator(known, other.known)})` : "";
    const conditionOn = (type: ConditionType, axis: number, side: number): object => {
      const data = isManufactured ? known : "0";
      const [value, slope] = [`${background} + ${size}*${data}`, `${side * size}*diff(${data}, x[${axis}])`];
      if (type === "hinged") return { dirichlet: value, zero: along(`${v} - ${data}`, axis, 2) };
      return type === "robin"
        ? { robin: { coefficient: 2 / unit, value: `${slope} + ${2 / unit}*(${value})` } }
        : { [type]: type === "dirichlet" ? value : slope };
    };
    const faces = problem.conditions?.map(([lower, upper], axis) => [
      `x${axis + 1}`,
      { lower: conditionOn(lower, axis + 1, -1), upper: conditionOn(upper, axis + 1, 1) },
    ]);
    const rhs = `${size / end}*(${operator(v, other.v)}${source})`;
    return [
      name,
      {
        rhs,
        initial: `${background} + ${size}*(${initial ?? known})`,
        ...(complex && { complex }),
        ...(faces && { boundary: Object.fromEntries(faces) }),
      },
    ];
  });
  const define = {
    unit,
    "s[i]": "x[i]/unit",
    tau: `t/${end}`,
    ...problem.define,
    ...Object.fromEntries(scaled.map(({ known, solution }) => [known, solution])),
  };
  const pde = {
    dimension,
    domain: { type: domain, ...(domain !== "unbounded" && { lower: 0, upper: unit }) },
    define,
    fields: Object.fromEntries(stated),
  };
  const flags = { units: hasUnits, background: hasBackground, "trace field": hasTrace };
  return {
    problem,
    traits: [
      `${dimension}d ${domain}`,
      ...new Set(problem.conditions?.flat()),
      ...problem.traits,
      ...Object.entries(flags).flatMap(([trait, holds]) => (holds ? trait : [])),
    ],
    config: {
      pde,
      time: { end },
      tolerance: dice.pick([1e-2, 1e-3, 1e-3, dimension === 2 ? 1e-2 : 1e-4]),
      output: { every: end / SAVED_TIMES },
    },
    unit,
    solutions: scaled.map(({ name, background, size, known }) => ({ name, background, excess: `${size}*${known}` })),
  };
}
