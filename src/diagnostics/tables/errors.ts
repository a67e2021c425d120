/** errors.csv, and the figures that sum it up. */
import type { Moments } from "../../maths/mixture.ts";
import { euclideanNorm } from "../../maths/sample-statistics.ts";
import type { Problem } from "../../problem/problem.ts";
import type { Profile } from "../../reference/profile.ts";
import type { Reference } from "../../reference/reference.ts";
import { type Distance, distanceBetween, together } from "../distance.ts";
import { type FieldError, fieldErrors } from "../field-errors.ts";
import type { Instant } from "../network-graphs.ts";
import { type Column, cell, type Observation, type Table } from "../table.ts";

/** What the table carries from one time to the next. Plain JSON. */
export interface ErrorHistory {
  /** The roots of the sums over time of the squared norms. */
  cumulative: Distance;
  /** The last row, by column, without its empty cells. */
  latest: Record<string, number>;
  worst?: number;
  /** Sum and count, for each error of the moments. */
  sums: Record<string, [number, number]>;
  /** The parameters that a return trip should come back to. */
  departure?: number[];
  departureLabels?: readonly number[];
  /** At the last time that the reference knew. */
  byField?: readonly FieldError[];
}

export const emptyHistory = (): ErrorHistory => ({ cumulative: { gap: 0, size: 0 }, latest: {}, sums: {} });

type Errors = Record<string, number | undefined>;

const L2_COLUMNS = ["rel_l2", "rel_l2_cumulative", "paper_e_l2"];
const MOMENT_COLUMNS = ["mean_error", "covariance_error", "variance_error"];

/** Updates `history` with each row. */
export function errorTable(
  problem: Problem,
  reference: Reference | undefined,
  history: ErrorHistory,
  networkAt: (instant: Instant) => Profile,
): Table {
  const { form, time, domain } = problem;
  const comparesMoments = reference !== undefined && form.type === "fokker-planck" && !domain.focus;
  const columns = ["residual", "error_estimate"];
  if (reference?.knows.values) columns.push(...L2_COLUMNS);
  if (comparesMoments) columns.push(...MOMENT_COLUMNS);
  if (time.return) columns.push("round_trip_l2");

  async function roundTrip({ snapshot, network, space, isLast }: Observation): Promise<Errors> {
    if (!history.departure && snapshot.labels) history.departureLabels = snapshot.labels;
    history.departure ??= Array.from(snapshot.theta);
    if (!isLast) return {};
    const departure = { t: time.start, theta: Float64Array.from(history.departure), labels: history.departureLabels };
    const distances = await distanceBetween(network, networkAt(departure), space);
    const distance = distances && together(distances);
    return { round_trip_l2: distance && distance.gap / distance.size };
  }

  return {
    columns,
    async values(observation: Observation): Promise<Column[]> {
      const { snapshot, networkStatistics, referenceStatistics } = observation;
      const errors: Errors = {
        residual: snapshot.residual,
        error_estimate: snapshot.errorEstimate,
        ...(await l2Errors(problem, observation, history)),
        ...(comparesMoments && momentErrors(await networkStatistics.moments(), await referenceStatistics.moments())),
        ...(time.return && (await roundTrip(observation))),
      };
      record(history, errors);
      return columns.map((name) => errors[name]);
    },
  };
}

async function l2Errors(problem: Problem, observation: Observation, history: ErrorHistory): Promise<Errors> {
  const { snapshot, network, reference, space, isLast } = observation;
  // A focus says where the solution is wanted at the end, and nothing about earlier times.
  if (!reference.profile || (problem.domain.focus && !isLast)) return {};
  const distances = await distanceBetween(network, reference.profile, space);
  if (!distances) return {};
  const now = together(distances);
  const { gap, size } = together([history.cumulative, now]);
  if (!Number.isFinite(gap + size)) return {};
  history.cumulative = { gap, size };
  history.byField = fieldErrors(problem, snapshot.t, distances, history.byField);
  return { rel_l2: now.gap / now.size, rel_l2_cumulative: gap / size, paper_e_l2: (gap / size) ** 2 };
}

function momentErrors(found: Moments | undefined, truth: Moments | undefined): Errors {
  if (!found || !truth) return {};
  const d = truth.mean.length;
  const average = (error: (i: number) => number): number => truth.mean.reduce((sum, _, i) => sum + error(i), 0) / d;
  const variance = ({ covariance }: Moments, i: number): number => covariance[i * (d + 1)];
  // A mean that is small beside the spread is no scale for its own error.
  const scale = (i: number): number => Math.max(Math.abs(truth.mean[i]), Math.sqrt(variance(truth, i)));
  const gaps = found.covariance.map((entry, k) => entry - truth.covariance[k]);
  return {
    mean_error: average((i) => Math.abs(found.mean[i] - truth.mean[i]) / scale(i)),
    covariance_error: euclideanNorm(gaps) / euclideanNorm(truth.covariance),
    variance_error: average((i) => Math.abs(variance(found, i) / variance(truth, i) - 1)),
  };
}

function record(history: ErrorHistory, errors: Errors): void {
  history.latest = {};
  for (const [name, given] of Object.entries(errors)) {
    const value = cell(given);
    if (value === undefined) continue;
    history.latest[name] = value;
    if (name === "rel_l2") history.worst = Math.max(history.worst ?? 0, value);
    const [sum, count] = history.sums[name] ?? [0, 0];
    if (MOMENT_COLUMNS.includes(name)) history.sums[name] = [Math.min(sum + value, Number.MAX_VALUE), count + 1];
  }
}

/** The last row, the worst `rel_l2`, and the errors of the moments averaged over time. */
export function summariseErrors({ latest, worst, sums }: ErrorHistory): Record<string, number> {
  const averages = Object.entries(sums).map(([name, [sum, count]]) => [`${name}_average`, sum / count]);
  return { ...latest, ...(worst !== undefined && { rel_l2_worst: worst }), ...Object.fromEntries(averages) };
}
