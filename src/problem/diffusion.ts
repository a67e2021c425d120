/** The matrix D of the term Σ D[i, j] ∂i ∂j u. */
import { printNumber } from "../expression/print.ts";
import { add, coordinate, div, gate, max, mul, sqrt, square, step, sub, ZERO } from "../graph/build.ts";
import { spatialDerivative } from "../graph/derivative.ts";
import type { Node } from "../graph/node.ts";
import { symmetricEigenpairs } from "../maths/dense.ts";
import { largestMagnitude } from "../maths/vector.ts";
import { InputError } from "../support/errors.ts";
import { probesOf, type Region, valuesAt } from "./probes.ts";
import { leavesOf, switchesIn } from "./roughness/switches.ts";

/** Symmetric, d × d. */
export type Diffusion = readonly (readonly Node[])[];

/** Entries that were written with six digits may miss a singular matrix by this share of the diagonal. */
const ROUNDING = 1e-5;
/** A pivot below this share of its diagonal entry is what round-off has left of zero. */
const LEAST_PIVOT = 1e-13;

const PATH = ["pde", "diffusion"];

/** The multiple of the identity that D is, if it is one. */
export function scalarDiffusion(matrix: Diffusion): Node | undefined {
  const [[first]] = matrix;
  return matrix.every((row, i) => row.every((entry, j) => entry === (i === j ? first : ZERO))) ? first : undefined;
}

/** Then the term is ∇·(D ∇u), which only moves mass about. A jump has a divergence that its derivative does not show. */
export function isDivergenceFree(matrix: Diffusion): boolean {
  return matrix.every((row) => {
    const varying = [...row.keys()].filter((j) => row[j].perSample);
    const hasSwitch = (j: number): boolean =>
      switchesIn([row[j]]).some(({ level }) => leavesOf(level).includes(coordinate(j)));
    return !varying.some(hasSwitch) && add(...varying.map((j) => spatialDerivative(row[j], j))) === ZERO;
  });
}

/** The lower triangular S with S Sᵀ = D, by Cholesky's method. Where D is degenerate, a pivot of 0 leaves its column empty. */
export function diffusionRoot(matrix: Diffusion): Node[][] {
  const root = matrix.map((row) => row.map(() => ZERO));
  for (const [j, row] of matrix.entries()) {
    const filled = [...root[j].keys()].filter((k) => root[j][k] !== ZERO);
    const pivot = sub(row[j], add(...filled.map((k) => square(root[j][k]))));
    const isPositive = step(sub(pivot, mul(LEAST_PIVOT, row[j])));
    root[j][j] = filled.length === 0 ? sqrt(pivot) : mul(isPositive, sqrt(max(pivot, 0)));
    for (let i = j + 1; i < matrix.length; i++) {
      const rest = sub(matrix[i][j], add(...filled.map((k) => mul(root[i][k], root[j][k]))));
      root[i][j] = gate(isPositive, div(rest, root[j][j]));
    }
  }
  return root;
}

/** The matrix as written, made symmetric to the last bit. One that varies is tested at a few points and times. */
export function checkedDiffusion(written: Diffusion, region: Region): Diffusion {
  const scalar = scalarDiffusion(written);
  if (scalar?.op === "constant" && scalar.value < 0) {
    throw new InputError(`must not be negative, but is ${scalar.value}`, { path: PATH });
  }
  if (scalar) return written;
  const entries = written.flat();
  if (entries.every((entry) => entry.op === "constant")) {
    checkEntries(
      Float64Array.from(entries, ({ value }) => value),
      "",
    );
  } else {
    for (const probes of probesOf(region)) {
      const values = valuesAt(entries, probes, Number.NaN);
      region.domain.contains(probes.points).forEach((isInside, s) => {
        const where = ` at t = ${printNumber(probes.t)}, x = (${probes.points.map((x) => printNumber(x[s])).join(", ")})`;
        if (isInside)
          checkEntries(
            Float64Array.from(values, (column) => column[s]),
            where,
          );
      });
    }
  }
  return written.map((row, i) => row.map((entry, j) => (j > i ? written[j][i] : entry)));
}

/** Scaled to a diagonal of ones, so that coordinates in different units count alike. A NaN passes every test. */
function checkEntries(entries: Float64Array, where: string): void {
  const d = Math.sqrt(entries.length);
  const shown = (i: number, j: number): string => `diffusion[${i + 1}, ${j + 1}] is ${printNumber(entries[i * d + j])}`;
  const indefinite = "the matrix is not positive semi-definite";
  const scaled = entries.map((entry, k) => {
    const [i, j] = [Math.floor(k / d), k % d];
    const size = Math.sqrt(Math.abs(entries[i * d + i] * entries[j * d + j]));
    if (i === j && entry < 0) throw new InputError(`${indefinite}: ${shown(i, i)}${where}`, { path: PATH });
    if (Math.abs(entry - entries[j * d + i]) > ROUNDING * size) {
      const hint = "For noise σ dW, the diffusion is σσᵀ/2.";
      throw new InputError(`the matrix is not symmetric: ${shown(i, j)}, but ${shown(j, i)}${where}`, {
        path: PATH,
        hint,
      });
    }
    return entry === 0 ? 0 : entry / size;
  });
  if (largestMagnitude(scaled) > 1 + ROUNDING || symmetricEigenpairs(scaled, d)[d - 1].value < -ROUNDING) {
    const least = printNumber(symmetricEigenpairs(entries, d)[d - 1].value);
    const hint = "Along some direction this is diffusion run backward. For noise σ dW, the diffusion is σσᵀ/2.";
    throw new InputError(`${indefinite}: it has the eigenvalue ${least}${where}`, { path: PATH, hint });
  }
}
