import fc from "fast-check";
import { expect, it } from "vitest";
import { randomStream } from "../../src/maths/random.ts";
import { CsvText } from "../../src/output/rows.ts";

const textOf = (columns) => Buffer.from(new CsvText().append(columns).bytes).toString();

function expectAsString(values) {
  expect(textOf(values)).toBe(`${values.join(",")}\n`);
}

function withNeighbours(value) {
  const [bits] = new BigInt64Array(Float64Array.of(value).buffer);
  return [...new Float64Array(BigInt64Array.of(bits - 1n, bits, bits + 1n).buffer)];
}

it("leaves empty what is missing or not finite", () => {
  expect(textOf([1, undefined, "birth", Number.NaN, [-0, Number.POSITIVE_INFINITY]])).toBe("1,,birth,,0\n1,,birth,,\n");
});

it("writes the same whatever has come before", () => {
  const cell = fc.constantFrom(0, 1, -Math.PI, 1e-300 / 3, Number.POSITIVE_INFINITY, undefined, "birth");
  const blocks = fc.array(fc.tuple(fc.constantFrom(1, 2, 3, 6), fc.array(cell, { minLength: 6, maxLength: 6 })));
  const property = fc.property(blocks, (all) => {
    const text = new CsvText();
    for (const [width, cells] of all) {
      const columns = Array.from({ length: width }, (_, k) => cells.filter((_, i) => i % width === k));
      const written = cells.map((own, i) => `${own ?? ""}${(i + 1) % width ? "," : "\n"}`.replace("Infinity", ""));
      const before = text.bytes.length;
      expect(Buffer.from(text.append(columns).bytes.subarray(before)).toString()).toBe(written.join(""));
      if (width === 3) text.clear();
    }
  });
  fc.assert(property, { seed: 1 });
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
