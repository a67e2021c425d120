import { expect } from "vitest";
import { add, column, coordinates, exp, mul, neg, slice, square, sub, sum, tanh } from "../../../src/graph/build.ts";
import { gradients, spatialDerivative } from "../../../src/graph/derivative.ts";
import { broadcastRows, coordinateColumns, interpret } from "../../../src/graph/interpret.ts";
import { sizeOf } from "../../../src/graph/node.ts";

/** Uniform on [0, 1). */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  const word = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state >>> 0;
  };
  return () => (word() + word() / 2 ** 32) / 2 ** 32;
}

export const uniform = (random, length, low = -1, high = 1) =>
  Float64Array.from({ length }, () => low + (high - low) * random());

/** Equal to `tolerance` times the largest expected entry. */
export function expectClose(found, expected, tolerance = 1e-12) {
  expect(found.length).toBe(expected.length);
  const scale = expected.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const error = expected.reduce((most, value, i) => Math.max(most, Math.abs(value - found[i])), 0);
  expect(error).toBeLessThanOrEqual(tolerance * scale);
}

function model(dimension, build) {
  const leaves = [];
  let size = 0;
  const u = build(coordinates(dimension), (...axes) => {
    leaves.push(slice("theta", size, axes));
    size += sizeOf(axes);
    return leaves.at(-1);
  });
  const laplacian = add(...coordinates(dimension).map((_, i) => spatialDerivative(spatialDerivative(u, i), i)));
  const weight = column("weight");
  const jacobian = gradients(u, leaves, weight).map((value, i) => ({ ...leaves[i], value }));
  const inputs = (count, seed = 1) => {
    const random = seeded(seed);
    const points = coordinates(dimension).map(() => uniform(random, count));
    const columns = { ...coordinateColumns(points), weight: uniform(random, count) };
    return { count, columns, vectors: { theta: uniform(random, size) } };
  };
  return { u, laplacian, inputs, system: { size, rows: [{ jacobian, target: mul(weight, laplacian) }] } };
}

export const gaussians = (units, dimension) =>
  model(dimension, (xs, parameter) => {
    const unit = { name: "unit", size: units };
    const [height, width] = [parameter(unit), parameter(unit)];
    const distance = add(...xs.map((x) => square(sub(x, parameter(unit)))));
    return sum(unit, mul(height, exp(neg(mul(square(width), distance)))));
  });

export const perceptron = (widths) =>
  model(2, (xs, parameter) => {
    const axes = widths.map((size, i) => ({ name: `layer${i}`, size }));
    let layer = tanh(add(parameter(axes[0]), ...xs.map((x) => mul(parameter(axes[0]), x))));
    for (let i = 1; i < axes.length; i++) {
      layer = tanh(add(parameter(axes[i]), sum(axes[i - 1], mul(parameter(axes[i - 1], axes[i]), layer))));
    }
    return add(parameter(), sum(axes.at(-1), mul(parameter(axes.at(-1)), layer)));
  });

export const lowerTriangle = (matrix, size) => matrix.filter((_, k) => k % size <= Math.floor(k / size));

/** The normal equations by their definition, from the interpreter's values. */
export function naiveEquations({ size, rows }, inputs) {
  const { count } = inputs;
  const dot = (a, b) => a.reduce((total, value, s) => total + value * b[s], 0);
  const result = { matrix: new Float64Array(size * size), vector: new Float64Array(size), targetSquare: 0 };
  for (const { jacobian, target } of rows) {
    const [right, ...blocks] = interpret([target, ...jacobian.map(({ value }) => value)], inputs);
    const entries = Array.from({ length: size }, () => new Float64Array(count));
    jacobian.forEach(({ offset, axes, value }, b) => {
      for (const [i, row] of broadcastRows(value.axes, axes).entries()) {
        entries[offset + i] = blocks[b].subarray(row * count, (row + 1) * count);
      }
    });
    for (let i = 0; i < size; i++) {
      result.vector[i] += dot(entries[i], right);
      for (let j = 0; j <= i; j++) result.matrix[i * size + j] += dot(entries[i], entries[j]);
    }
    result.targetSquare += dot(right, right);
  }
  return result;
}

export function expectSameEquations(found, expected) {
  const size = expected.vector.length;
  expectClose(lowerTriangle(found.matrix, size), lowerTriangle(expected.matrix, size));
  expectClose(found.vector, expected.vector);
  expectClose([found.targetSquare], [expected.targetSquare]);
}
