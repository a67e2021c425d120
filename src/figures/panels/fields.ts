/** Panels that show the solution itself. */
import { type Curve, type HeatMap, type Lines, MOST_NAMED, type Range, REFERENCE, type Strip } from "../chart.ts";
import { difference, framesOf, labelsOf, planeOf, type Selection } from "../data/frames.ts";
import { byProblem, furthest, type Run } from "../data/run.ts";
import { coordinate, numeral } from "../notation.ts";

/** Over time and one coordinate or, at the time `t`, over the plane. */
export function fieldMap(title: string, run: Run, selection: Selection, t?: number): HeatMap {
  const { position, quantity } = labelsOf(run, selection);
  const common = {
    kind: "map",
    title,
    quantity,
    isReference: selection.reference,
    isPhase: selection.part === "phase",
  } as const;
  if (t === undefined)
    return { ...common, xLabel: "t", yLabel: position, strips: framesOf(run, selection).sort((a, b) => a.at - b.at) };
  return { ...common, xLabel: coordinate(1), yLabel: coordinate(2), isPlane: true, strips: planeOf(run, selection, t) };
}

/** Each time divided by its own peak, for a solution whose size changes too much for one colour scale. */
export function overPeaks(map: HeatMap): HeatMap {
  const strips = map.strips.map((strip) => {
    const peak = Math.max(...Array.from(strip.values, Math.abs));
    return { ...strip, values: Float64Array.from(strip.values, (value) => value / (peak || 1)) };
  });
  return { ...map, strips, quantity: "share of the peak" };
}

export function differenceMap(title: string, run: Run, selection: Selection, t?: number): HeatMap {
  const map = fieldMap(title, run, selection, t);
  const strips = difference(map.strips, fieldMap(title, run, { ...selection, reference: true }, t).strips);
  return { ...map, strips, quantity: `${map.quantity} − reference`, isSigned: true };
}

const curveOf = (label: string, style: Curve["style"], strip: Strip | undefined): Curve[] =>
  strip ? [{ label, style, x: strip.grid, y: strip.values }] : [];

/** Without the stretches at both ends where every curve is as good as zero. */
function cropped(curves: readonly Curve[]): Curve[] {
  const visible = curves.flatMap(({ x, y }) => {
    const sizes = Array.from(y, (value) => Math.abs(value) || 0);
    const peak = Math.max(...sizes);
    const isVisible = (size: number): boolean => size > 1e-3 * peak;
    return peak > 0 ? [x[sizes.findIndex(isVisible)], x[sizes.findLastIndex(isVisible)]] : [];
  });
  if (visible.length === 0) return [...curves];
  const [first, last] = [Math.min(...visible), Math.max(...visible)];
  const margin = 0.15 * (last - first) || Number.POSITIVE_INFINITY;
  return within(curves, [first - margin, last + margin]);
}

function within(curves: readonly Curve[], [low, high]: Range): Curve[] {
  return curves.map((curve) => {
    const isKept = (_: number, k: number): boolean => curve.x[k] >= low && curve.x[k] <= high;
    return { ...curve, x: Array.from(curve.x).filter(isKept), y: Array.from(curve.y).filter(isKept) };
  });
}

function profile(title: string, run: Run, selection: Selection, curves: Curve[], xRange?: Range): Lines {
  const { position, quantity } = labelsOf(run, selection);
  const { bounds, focus } = run.loaded.problem.domain;
  const shown = xRange ? within(curves, xRange) : bounds || focus ? curves : cropped(curves);
  return { kind: "lines", title, xLabel: position, yLabel: quantity, xRange, curves: shown };
}

/** The runs and their references at the time `t`. */
export function snapshot(title: string, runs: readonly Run[], selection: Selection, t: number, xRange?: Range): Lines {
  const at = (run: Run, reference: boolean): Strip | undefined =>
    framesOf(run, { ...selection, reference }).find((strip) => strip.at === t);
  const referenceOf = (group: Run[]): Strip | undefined => group.map((run) => at(run, true)).find(Boolean);
  return profile(
    title,
    furthest(runs),
    selection,
    [
      ...byProblem(runs).flatMap((group) => curveOf(REFERENCE, "reference", referenceOf(group))),
      ...runs.flatMap((run) => curveOf(run.label, run.style, at(run, false))),
    ],
    xRange,
  );
}

/** The first and the last saved solution, which a round trip should make the same. */
export function ends(title: string, run: Run, selection: Selection): Lines {
  const frames = framesOf(run, selection);
  const curve = (strip: Strip | undefined, style: Curve["style"]): Curve[] =>
    curveOf(`t = ${numeral(strip?.at ?? 0)}`, style, strip);
  return profile(title, run, selection, [
    ...curve(frames[0], "reference"),
    ...curve(frames.slice(1).at(-1), run.style),
  ]);
}

const componentNumbers = (run: Run): number[] =>
  [...run.table("components").keys()].slice(2).map((name) => Number(name.replace("component_", "")));

export const componentCount = (run: Run): number => componentNumbers(run).length;

/** The functions of the network's last layer, at the first saved time or the last. */
export function basis(title: string, run: Run, when: "first" | "last" = "first"): Lines {
  const curves = componentNumbers(run)
    .flatMap((component, k) => {
      const selection = { component };
      return curveOf(labelsOf(run, selection).quantity, k, framesOf(run, selection).at(when === "first" ? 0 : -1));
    })
    .filter(({ y }) => Array.from(y).some(Number.isFinite));
  return { kind: "lines", title, xLabel: "x", yLabel: "basis function", bundle: curves.length > MOST_NAMED, curves };
}
