import { expect, it } from "vitest";
import { erf } from "../../src/maths/erf.ts";
import { randomStream } from "../../src/maths/random.ts";
import { average, dot } from "../../src/maths/vector.ts";

const COUNT = 40_000;
const moment = (values, power) => average(values.map((value) => value ** power));
/** Five standard errors of an average of terms with this variance. */
const margin = (variance) => 5 * Math.sqrt(variance / COUNT);

it("repeats a stream of the same name, however it is read", () => {
  const stream = randomStream(3, "samples", 7);
  expect([stream.uniform(), ...stream.uniforms(4)]).toEqual([...randomStream(3, "samples", 7).uniforms(5)]);
});

it("draws uniform numbers from the open interval", () => {
  const values = randomStream(0, "uniform").uniforms(COUNT);
  expect(values.every((value) => value > 0 && value < 1)).toBe(true);
  for (const power of [1, 2, 3]) expect(Math.abs(moment(values, power) - 1 / (power + 1))).toBeLessThan(margin(0.09));
});

it("draws independent normal numbers, in odd counts too", () => {
  const values = randomStream(0, "normal").normals(COUNT + 1);
  expect(values).toHaveLength(COUNT + 1);
  for (const [power, mean, variance] of [
    [1, 0, 1],
    [2, 1, 2],
    [3, 0, 15],
    [4, 3, 96],
  ]) {
    expect(Math.abs(moment(values, power) - mean)).toBeLessThan(margin(variance));
  }
  expect(Math.abs(dot(values.subarray(1), values) / COUNT)).toBeLessThan(margin(1));
});

it("gives normal numbers their distribution, out to the tails", () => {
  const values = randomStream(0, "tails").normals(100 * COUNT);
  for (let level = -4.5; level <= 4.5; level += 0.25) {
    const chance = (1 + erf(level / Math.SQRT2)) / 2;
    let below = 0;
    for (const value of values) if (value < level) below++;
    expect(Math.abs(below / values.length - chance)).toBeLessThan(margin(chance * (1 - chance)) / 10);
  }
});

it.each([
  ["seeds", (k) => randomStream(k, "samples", 0)],
  ["steps", (k) => randomStream(0, "samples", k)],
])("starts the streams of consecutive %s independently", (_, streamOf) => {
  const firsts = Float64Array.from({ length: COUNT + 1 }, (_, k) => streamOf(k).uniform() - 0.5);
  expect(Math.abs(average(firsts))).toBeLessThan(margin(1 / 12));
  expect(Math.abs(dot(firsts.subarray(1), firsts) / COUNT)).toBeLessThan(margin(1 / 144));
});

it("tells apart names that run together", () => {
  expect(randomStream(1, 23).uniform()).not.toBe(randomStream(12, 3).uniform());
});
