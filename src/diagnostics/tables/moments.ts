/** moments.csv and reference_moments.csv. */
import type { Statistics } from "../statistics.ts";
import type { Column, Observation, Table } from "../table.ts";

export function momentsTable(d: number): Table {
  return { columns: momentColumns(d), values: ({ networkStatistics }) => momentRow(networkStatistics, d) };
}

export function referenceMomentsTable(d: number): Table {
  return {
    columns: [...momentColumns(d), "entropy_kde"],
    async values({ reference, referenceStatistics }: Observation): Promise<Column[]> {
      return [...(await momentRow(referenceStatistics, d)), reference.kdeEntropy];
    },
  };
}

const axesOf = (d: number): number[] => Array.from({ length: d }, (_, i) => i);

function upperTriangle<Value>(d: number, entry: (i: number, j: number) => Value): Value[] {
  return axesOf(d).flatMap((i) => axesOf(d - i).map((offset) => entry(i, i + offset)));
}

function momentColumns(d: number): string[] {
  const means = axesOf(d).map((i) => `mean_${i + 1}`);
  return ["mass", ...means, ...upperTriangle(d, (i, j) => `cov_${i + 1}_${j + 1}`), "entropy"];
}

async function momentRow(statistics: Statistics, d: number): Promise<Column[]> {
  const moments = await statistics.moments();
  const means = axesOf(d).map((i) => moments?.mean[i]);
  const covariances = upperTriangle(d, (i, j) => moments?.covariance[i * d + j]);
  return [moments?.mass, ...means, ...covariances, await statistics.entropy()];
}
