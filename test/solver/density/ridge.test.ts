import { describe, expect, it } from "vitest";
import { coordinate } from "../../../src/graph/build.ts";
import { derivative } from "../../../src/graph/derivative.ts";
import { interpret } from "../../../src/graph/interpret.ts";
import { randomStream } from "../../../src/maths/random.ts";
import { dot } from "../../../src/maths/vector.ts";
import { softplus } from "../../../src/solver/network/ridge.ts";
import { pursueDirections } from "../../../src/solver/network/ridge-directions.ts";

describe("ridge units", () => {
  it("have the derivatives that they state, at zero and far out too", () => {
    const x = coordinate(0);
    const stated = softplus(x);
    const derived = stated.slice(0, 3).map((node) => derivative(node, x));
    const x1 = Float64Array.of(-2000, -3, 0, 0.5, 1, 7.2, 2000);
    const values = interpret([...stated, ...derived], { count: x1.length, columns: { x1 } });
    x1.forEach((a, s) => {
      expect(values[0][s]).toBeCloseTo(a > 100 ? a : Math.log1p(Math.exp(a)), 12);
      for (let k = 1; k <= 3; k++) expect(values[k][s]).toBeCloseTo(values[3 + k][s], 12);
    });
  });

  it.each([0, 1, 2])("are pointed along two hidden directions in twenty dimensions (seed %i)", (seed) => {
    const random = randomStream(seed);
    const z = Array.from({ length: 20 }, () => random.normals(4000));
    const hidden = [() => 1, (i) => (-1) ** i].map((sign) => Float64Array.from(z, (_, i) => sign(i) / Math.sqrt(20)));
    const residual = z[0].map((_, s) => {
      const [a, b] = hidden.map((vector) => z.reduce((y, values, i) => y + vector[i] * values[s], 0));
      return a ** 4 - 6 * a * a + 3 + (b ** 3 - 3 * b);
    });
    const found = pursueDirections(z, residual, 2);
    for (const vector of hidden) {
      expect(Math.max(...found.map((direction) => Math.abs(dot(direction.vector, vector))))).toBeGreaterThan(0.97);
    }
  });
});
