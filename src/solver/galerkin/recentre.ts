import type { NormalEquations } from "../../backend/backend.ts";
import { combine, dot } from "../../maths/vector.ts";

/** The same least-squares problem, in terms of the difference from `origin`. */
export function recentred({ matrix, vector, targetSquare }: NormalEquations, origin: Float64Array): NormalEquations {
  const size = vector.length;
  const image = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    image[i] += matrix[i * size + i] * origin[i];
    for (let j = 0; j < i; j++) {
      image[i] += matrix[i * size + j] * origin[j];
      image[j] += matrix[i * size + j] * origin[i];
    }
  }
  const square = targetSquare - 2 * dot(origin, vector) + dot(origin, image);
  return { matrix, vector: combine(vector, [-1], [image]), targetSquare: Math.max(0, square) };
}
