/** No path says what the network does beyond them all, where it could raise a hill of its own. Probes forbid that. */
import { coordinateColumns, type Inputs, type Points } from "../../../graph/interpret.ts";
import { symmetricEigenpairs } from "../../../maths/dense.ts";
import type { Random } from "../../../maths/random.ts";
import { concatenate, euclideanNorm, rangeOf } from "../../../maths/sample-statistics.ts";
import { combine } from "../../../maths/vector.ts";
import { hessianOf, unpack } from "../../network/ridge-density.ts";
import { pick } from "../../sampler/sampler.ts";
import { type LogModel, pointsOf } from "./model.ts";

/** Past the outermost path, in standard deviations. */
const DISTANCES = [1, 2, 4, 8];
/** log u may rise by 2 on the way to a ridge that the path missed. From there it falls as a Laplace law does. */
const allowedRise = (distance: number): number => 2 - Math.SQRT2 * distance;

/** A probe that is exceeded by 1 counts like a path that is off by this many times their scatter. */
const FIRMNESS = 10;

export const unitVector = (vector: Float64Array): Float64Array => {
  const length = euclideanNorm(vector);
  return vector.map((entry) => entry / length);
};

/** A step's inputs with probes appended: along the units, between them, and where the quadratic falls least. */
export async function guarded(
  model: LogModel,
  inputs: Inputs,
  theta: Float64Array,
  scatter: number,
  random: Random,
): Promise<Inputs> {
  const density = unpack(model.d, theta);
  const z = pointsOf(inputs, model.d);
  const own = density.units.map(({ weights }) => unitVector(weights));
  const mixed = own.map((vector) =>
    combine(vector, [random.normal()], [own[Math.floor(random.uniform() * own.length)]]),
  );
  const flattest = symmetricEigenpairs(hessianOf(density), model.d)[0].vector;

  const rays = [...own, ...mixed.map(unitVector), flattest].flatMap((direction) => {
    const along = combine(new Float64Array(inputs.count), [...direction], z);
    return rangeOf(along).flatMap((end, side) =>
      DISTANCES.map((distance) => ({ path: along.indexOf(end), direction, reach: side === 0 ? -distance : distance })),
    );
  });
  const origins = pick(
    z,
    rays.map(({ path }) => path),
  );
  const probes: Points = origins.map((x, i) => x.map((value, s) => value + rays[s].reach * rays[s].direction[i]));
  const known = (await model.logValues(theta, origins)).map((value, s) => value + allowedRise(Math.abs(rays[s].reach)));
  const extra: Record<string, Float64Array> = {
    ...coordinateColumns(probes),
    known,
    probe: known.map(() => FIRMNESS * scatter),
  };
  const columns = Object.entries(inputs.columns ?? {}).map(([name, values]) => [
    name,
    concatenate([values, extra[name] ?? new Float64Array(rays.length)]),
  ]);
  return { ...inputs, count: inputs.count + rays.length, columns: Object.fromEntries(columns) };
}

/** Two standard deviations past the outermost path. */
export const radiusOf = (z: Points): number =>
  2 + Math.sqrt(rangeOf(z[0].map((_, s) => z.reduce((sum, x) => sum + x[s] ** 2, 0)))[1]);
