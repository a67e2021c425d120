import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { configFromObject } from "../../src/config/load.ts";
import { add, field, mul, ZERO } from "../../src/graph/build.ts";
import { momentsOf } from "../../src/maths/mixture.ts";
import { randomStream } from "../../src/maths/random.ts";
import { sampleMoments } from "../../src/maths/sample-statistics.ts";
import { diffusionRoot } from "../../src/problem/diffusion.ts";
import { valueAt } from "../expression/value-at.ts";

const directory = mkdtempSync(join(tmpdir(), "ngal-samples-"));
afterAll(() => rmSync(directory, { recursive: true }));

const read = (pde) =>
  configFromObject(
    { pde: { dimension: 2, domain: { type: "unbounded" }, initial: 1, ...pde }, time: { end: 1 } },
    { directory },
  );

describe("diffusion", () => {
  it("counts each mixed derivative twice", () => {
    const { rhs } = read({
      diffusion: [
        [2, 1],
        [1, 3],
      ],
    }).problem.fields[0];
    expect(rhs).toBe(add(mul(2, field("u", [0, 0])), add(mul(2, field("u", [0, 1])), mul(3, field("u", [1, 1])))));
  });

  it.each([
    [[0, 0.2, 1]],
    ["0.5^abs(i - j)"],
    ["i*j/10"],
    ["x[i]*x[j] + if(i == 3 and j == 3, 1, 0)"],
    [
      [
        [0, 0, 0],
        [0, 1e-12, 1e-6],
        [0, 1e-6, 1],
      ],
    ],
  ])("has a root where it is %j", (diffusion) => {
    const { diffusionMatrix } = read({ dimension: 3, diffusion }).problem.form;
    const [matrix, root] = [diffusionMatrix, diffusionRoot(diffusionMatrix)].map((rows) =>
      rows.map((row) => row.map((entry) => valueAt(entry, [0.3, -1.1, 2]))),
    );
    const product = root.map((a) => root.map((b) => expect.closeTo(a[0] * b[0] + a[1] * b[1] + a[2] * b[2], 13)));
    expect(matrix).toEqual(product);
  });

  it.each([
    [
      [
        [1, 0.5],
        [0.2, 1],
      ],
      /not symmetric: diffusion\[1, 2\] is 0.5, but diffusion\[2, 1\] is 0.2/,
    ],
    [
      [
        [1, 2],
        [2, 1],
      ],
      /not positive semi-definite: it has the eigenvalue -1/,
    ],
    [
      [
        [0, 1e-3],
        [1e-3, 1],
      ],
      /not positive semi-definite/,
    ],
    [[1, -1], /diffusion\[2, 2\] is -1/],
    [
      [
        [1, "3*t"],
        ["3*t", 1],
      ],
      /not positive semi-definite.* at t = /,
    ],
    [[[1, 0], 1], /each row/],
    [[[1, 0], [1]], /has 1 entry/],
  ])("is refused where it is %j", (diffusion, message) => expect(() => read({ diffusion })).toThrow(message));
});

const CELL = { type: "periodic", lower: 0, upper: "2*pi" };
const walls = (boundary) => ({ type: "box", lower: 0, upper: 1, boundary });

it.each([
  [{ drift: "-x[i]", diffusion: "t" }, ["mass"]],
  [{ drift: "integral(x[i]*u)", diffusion: ["x2^2", 1] }, ["mass"]],
  [{ drift: "sin(x[i])", domain: CELL }, ["mass"]],
  [{ drift: 1, diffusion: 1, domain: walls("reflecting") }, ["mass"]],
  [{ drift: 1, diffusion: 1, domain: walls({ neumann: 0 }) }, []],
  [{ drift: "-x[i]", domain: CELL }, []],
  [{ diffusion: "1 + x1^2" }, []],
  [{ diffusion: "if(x1 < 0, 1, 2)" }, []],
  [{ drift: 1, conserve: {} }, []],
  [{ rhs: "diff(u, x1)", conserve: { energy: "u^2" } }, ["energy"]],
])("in %j conserves %j", (pde, names) => expect(read(pde).problem.conserved.map(({ name }) => name)).toEqual(names));

it("gives each part of a complex field its part of the start, the solution and the boundary data", () => {
  const { problem, exact } = read({
    complex: true,
    rhs: "1j*laplace(u)",
    initial: "x1",
    exact: "2 + 3j*t",
    domain: walls({ dirichlet: "4 - 5j" }),
  });
  expect(problem.fields.map(({ name, initial }) => [name, initial === ZERO])).toEqual([
    ["u_re", false],
    ["u_im", true],
  ]);
  expect(exact.map((node) => valueAt(node, [0, 0], 1))).toEqual([2, 3]);
  expect(new Set(problem.conditions.map(({ text }) => text))).toEqual(new Set(["u_re = 4", "u_im = -5"]));
});

describe("samples", () => {
  const random = randomStream(1, "samples");
  const a = random.normals(200);
  const b = random.normals(200).map((noise, s) => 3 + a[s] + noise / 2);
  function fitted(text, pde) {
    writeFileSync(join(directory, "points.csv"), text);
    return read({ drift: 0, initial: { samples: "points.csv" }, ...pde }).problem.fields[0];
  }

  it("give a density with their mean and covariance, however they are saved", () => {
    const { initial, initialMixture } = fitted(
      `weight,X2,X1\n${Array.from(a, (_, s) => `1,${b[s]},${a[s]}`).join("\n")}`,
    );
    const { mean, covariance: c } = sampleMoments([a, b]);
    expect([...momentsOf(initialMixture).covariance]).toEqual(Array.from(c, (entry) => expect.closeTo(entry, 10)));
    expect(valueAt(initial, [...mean])).toBeCloseTo(1 / (2 * Math.PI * Math.sqrt(c[0] * c[3] - c[1] ** 2)), 10);
    expect(
      fitted(
        Array.from(a, (_, s) => `${a[s]};${b[s]}`.replaceAll(".", ","))
          .reverse()
          .join("\n"),
      ).initial,
    ).toBe(initial);
  });

  it.each([
    ["0,0\n1,1\n2,2\n", {}, /do not spread in every direction/],
    ["0,0,1\n1,1,2\n", {}, /3 columns, but pde.dimension is 2/],
    ["a,b\n0.1,0.2\n0.5,1.5\n", { domain: walls("reflecting"), diffusion: 1 }, /points.csv:3: this point lies outside/],
  ])("are refused in %j", (text, pde, message) => expect(() => fitted(text, pde)).toThrow(message));
});
