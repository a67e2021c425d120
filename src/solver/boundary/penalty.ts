/** Conditions as a penalty: every sample brings a point on a face, where the mismatch must die out. */
import { abs, add, column, coordinates, gate, mul, step, sub, ZERO } from "../../graph/build.ts";
import type { Points } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import { substitute } from "../../graph/walk.ts";
import type { Condition } from "../../problem/boundary/condition.ts";
import { valuesAtStart, withFields } from "../../problem/boundary/orders.ts";
import { moveToFaces, probesOn } from "../../problem/domain/face-points.ts";
import type { Problem } from "../../problem/problem.ts";
import { linearised, sensitivityOf } from "./linear.ts";

export interface Mismatch {
  readonly field: number;
  /** In the units of the field. */
  readonly value: Node;
  /** The same, linearised about the initial condition: for fits that take one linear solve. */
  readonly affine: Node;
}

export interface Penalty {
  /** For the network's outputs: one for each field's first condition on any face, one for its second, and so on. */
  mismatches(outputs: readonly Node[]): Mismatch[];
  /** What the mismatches need beside the samples. */
  columns(points: Points): Record<string, Float64Array>;
}

/** The index of the face that a sample's point lies on. */
const FACE = "face";
const faceCoordinate = (i: number): string => `face${i + 1}`;

export function createPenalty(problem: Problem, conditions: readonly Condition[]): Penalty {
  const faces = [...new Set(conditions.map(({ face }) => face))];
  const onFace = new Map(coordinates(problem.dimension).map((x, i) => [x, column(faceCoordinate(i))]));
  let rows: Mismatch[] | undefined;

  function rowsOf(field: number): Mismatch[] {
    const byFace = faces.map((face) => conditions.filter((one) => one.field === field && one.face === face));
    return Array.from({ length: Math.max(...byFace.map(({ length }) => length)) }, (_, rank) => {
      const terms = byFace.map((own, index) => {
        if (rank >= own.length) return [ZERO, ZERO];
        const isHere = step(sub(0.5, abs(sub(column(FACE), index))));
        const { residual } = own[rank];
        const scale = 1 / scaleOf(problem, own[rank]);
        return [residual, linearised(problem, residual)].map((form) => gate(isHere, mul(scale, form)));
      });
      const [value, affine] = [0, 1].map((k) => add(...terms.map((forms) => forms[k])));
      return { field, value, affine };
    });
  }

  return {
    mismatches(outputs: readonly Node[]): Mismatch[] {
      rows ??= problem.fields.flatMap((_, field) => rowsOf(field));
      const residuals = withFields(
        problem,
        outputs,
        rows.flatMap(({ value, affine }) => [value, affine]),
      );
      const values = substitute(residuals, (leaf) => onFace.get(leaf));
      return rows.map(({ field }, k) => ({ field, value: values[2 * k], affine: values[2 * k + 1] }));
    },
    columns(samples: Points): Record<string, Float64Array> {
      const { points, face } = moveToFaces(problem.domain, faces, samples);
      return { ...Object.fromEntries(points.map((values, i) => [faceCoordinate(i), values])), [FACE]: face };
    },
  };
}

/** So that it does not matter by what a condition was multiplied. */
function scaleOf(problem: Problem, condition: Condition): number {
  const sensitivity = sensitivityOf(problem, condition);
  if (sensitivity.op === "constant") return sensitivity.value || 1;
  const values = valuesAtStart(problem, [sensitivity], probesOn(problem.domain, condition.face))[0].filter(
    Number.isFinite,
  );
  return values.reduce((sum, value) => sum + value, 0) / values.length || 1;
}
