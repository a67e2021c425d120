/**
 * The network that is derived from the problem: its initial condition and its source term with their constants set
 * free, plus a polynomial and ridge units. Only the sum over a group of interchangeable coordinates is an input.
 */
import { add, coordinate, mul, square, sub, TIME, ZERO } from "../../../graph/build.ts";
import type { Node } from "../../../graph/node.ts";
import type { Problem } from "../../../problem/problem.ts";
import type { NetworkSettings } from "../../method.ts";
import { COEFFICIENT, Layout } from "../layout.ts";
import type { Network, ParameterBlock } from "../network.ts";
import { type RidgeUnits, ridgeUnits } from "../ridge.ts";
import { type AxialUnits, axialUnits } from "./axial.ts";
import { driftOf, sourceTerms, upstreamIn } from "./equation.ts";
import { canBeFreed, type FreeConstant, setFree } from "./freed.ts";
import { interchangeable } from "./symmetry.ts";
import { asWeightedSum, type Term } from "./terms.ts";

/** Of an expression with more constants than this, only the outer layers are set free. */
const MOST_FREE_CONSTANTS = 600;
const DEPTHS = [Number.POSITIVE_INFINITY, 4, 3, 2, 1, 0];

export interface DerivedNetwork extends Network {
  readonly start: Float64Array;
  /** Whether U at `start` is the initial condition: it had no kink to smooth, and no term to leave out. */
  readonly isExact: boolean;
  /** The parameters of the polynomial and the units, which come first. */
  readonly generalBlocks: readonly ParameterBlock[];
  readonly kinks: readonly { readonly squaredWidth: ParameterBlock; readonly gap: Node }[];
  /** What the ridge units are functions of. */
  readonly inputs: readonly Node[];
  readonly ridges?: RidgeUnits;
  /** They come with the quadratic. */
  readonly axials: readonly AxialUnits[];
}

export const isDerived = (network: Network): network is DerivedNetwork => "kinks" in network;

export function derivedNetwork(problem: Problem, settings: NetworkSettings): DerivedNetwork {
  const groups = interchangeable(problem);
  const labels = new Map(groups.flatMap((group) => group.map((i) => [coordinate(i), `x${group[0]}`])));
  const labelOf = (leaf: Node): string => labels.get(leaf) as string;
  const drift = driftOf(problem);
  const upstreamOf = upstreamIn(drift);
  const layout = new Layout();
  const starts = new Map<ParameterBlock, number>();
  const kinks: DerivedNetwork["kinks"][number][] = [];

  function freed(stem: string, all: readonly Term[], factor: number): Node {
    const terms = all.filter(({ node }) => canBeFreed(node));
    const countAt = (depth: number): number => {
      const keys = new Set<string>();
      setFree(terms, factor, { labelOf, upstreamOf, depth, parameter: ({ key }) => keys.add(key) && TIME });
      return keys.size;
    };
    const depth = DEPTHS.find((tried) => countAt(tried) <= MOST_FREE_CONSTANTS) ?? 0;
    const blocks = new Map<string, ParameterBlock>();
    function parameter({ key, kind, start, gap }: FreeConstant): Node {
      if (!blocks.has(key)) {
        const block = layout.declare(`${stem}${blocks.size + 1}`, `${stem} ${kind}`, []);
        blocks.set(key, block);
        starts.set(block, start);
        if (gap) kinks.push({ squaredWidth: block, gap });
      }
      return (blocks.get(key) as ParameterBlock).leaf;
    }
    return setFree(terms, factor, { labelOf, upstreamOf, depth, parameter });
  }

  const initial = asWeightedSum(problem.fields[0].initial);
  const offset = layout.declare("constant", COEFFICIENT, []);
  starts.set(offset, initial.offset);
  const centred = groups.map((group) => group.map((i) => sub(coordinate(i), problem.domain.focus?.mean[i] ?? 0)));
  const sums = centred.map((xs) => add(...xs));
  const squares = centred.map((xs) => add(...xs.map(square)));
  const term = (name: string, kind: string, ...factors: Node[]): Node =>
    mul(layout.declare(name, kind, []).leaf, ...factors);
  const isCurved = (settings.quadratic ?? "none") !== "none";
  const polynomial = groups.flatMap(([first, second], a) => {
    const partners = settings.quadratic === "full" ? groups.slice(0, second === undefined ? a : a + 1) : [];
    const products = partners.map(([other], b) => term(`product${first + 1}x${other + 1}`, "quadratic", sums[b]));
    const slope = add(term(`linear${first + 1}`, "linear"), ...products);
    return [mul(slope, sums[a]), isCurved ? term(`square${first + 1}`, "quadratic", squares[a]) : ZERO];
  });

  const inputs = [...sums, ...squares.filter((_, a) => groups[a].length > 1)];
  const ridges = settings.units > 0 ? ridgeUnits(layout, inputs, { name: "unit", size: settings.units }) : undefined;
  const sources = sourceTerms(problem);
  const axials = isCurved ? axialUnits(layout, drift, [...initial.terms, ...sources], groups, centred) : [];
  const generalBlocks = [...layout.blocks];
  const shape = freed("initial", initial.terms, 1);
  const isExact = kinks.length === 0 && initial.terms.every(({ node }) => canBeFreed(node));
  const source = freed("source", sources, 0);
  const start = layout.zeros();
  for (const [block, value] of starts) start[block.offset] = value;

  return {
    outputs: [
      add(offset.leaf, ...polynomial, ridges?.value ?? ZERO, ...axials.map(({ value }) => value), shape, source),
    ],
    // A name that ends in _N is taken for that of a unit with a label.
    parameterNames: layout.names.map((name) => (name.startsWith("axis") ? name.replace("_", "") : name)),
    blocks: layout.blocks,
    components: shape,
    guess: () => start.slice(),
    start,
    isExact,
    generalBlocks,
    kinks,
    inputs,
    ridges,
    axials,
  };
}
