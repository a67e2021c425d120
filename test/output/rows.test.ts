import fc from "fast-check";
import { expect, it } from "vitest";
import { randomStream } from "../../src/maths/random.ts";
import { CsvText } from "../../src/output/rows.ts";

const textOf = (rows) => Buffer.from(new CsvText().append(rows).bytes).toString();

function expectAsString(values) {
  expect(textOf([values])).toBe(`${values.join(",")}\n`);
}

function withNeighbours(value) {
  const [bits] = new BigInt64Array(Float64Array.of(value).buffer);
  return [...new Float64Array(BigInt64Array.of(bits - 1n, bits, bits + 1n).buffer)];
}

it("leaves empty what is missing or not finite", () => {
  expect(textOf([[1, undefined, "birth", Number.NaN, -0], [Number.POSITIVE_INFINITY]])).toBe("1,,birth,,0\n\n");
});

it("writes numbers of every size and length as String does", () => {
  const random = randomStream(0, "decimals");
  const long = Array.from(random.normals(20_000), (z) => z * 10 ** (32 * random.uniform() - 14));
  expectAsString([...long, ...long.map((x, k) => Number(x.toPrecision(1 + (k % 17)))), ...long.map(Math.fround)]);
  fc.assert(
    fc.property(fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }), { minLength: 1 }), expectAsString),
  );
});

it("does so next to the powers of two and of ten", () => {
  const twos = Array.from({ length: 2090 }, (_, k) => 2 ** (k - 1070));
  const tens = Array.from({ length: 620 }, (_, k) => Number(`1e${k - 320}`));
  expectAsString([...twos, ...tens].flatMap(withNeighbours));
});
