import { parse } from "csv-parse/sync";
import { expect, it } from "vitest";
import { csv, writeRun } from "../figures/harness.ts";
import { workspace } from "./harness.ts";

const { ngal, path } = workspace();
const rowsOf = (reply) => parse(reply.stdout, { columns: true, cast: true });
const mean = (rows, of) => rows.reduce((sum, row) => sum + of(row), 0) / rows.length;

/** A stored run whose units are given by hand: `c_1,c_3,log_width_1,log_width_3,centre1_1,centre1_3` at t = 0 and 1. */
function stored(name, pde, network = { type: "gaussian" }) {
  const parameters = csv("t,c_1,c_3,log_width_1,log_width_3,centre1_1,centre1_3", [
    [0, "", 1, "", 0, "", 0],
    [1, 1, 3, Math.log(0.5), Math.log(0.5), -2, 2],
  ]);
  return writeRun(path(name), { config: { pde: { initial: "exp(-x^2)", ...pde }, network }, tables: { parameters } });
}

const DENSITY = { drift: "-x", diffusion: 1, domain: { type: "unbounded" } };

it("draws independently from a mixture, the same for a seed whatever the count", () => {
  const run = stored("mixture", DENSITY);
  const rows = rowsOf(ngal(["sample", run, "-n", "10000"]));
  expect(rows).toHaveLength(10_000);
  // Four standard errors, for a variance of 3.25.
  expect(Math.abs(mean(rows, ({ x1 }) => x1) - 1)).toBeLessThan(4 * Math.sqrt(3.25 / rows.length));
  expect(mean(rows, ({ x1 }) => (Math.abs(x1) - 2) ** 2)).toBeCloseTo(0.25, 1);
  // Draws that came unit by unit would nearly always share their neighbour's sign, and not 5 times in 8.
  const alike = rows.slice(1).filter(({ x1 }, k) => x1 * rows[k].x1 > 0).length / rows.length;
  expect(alike).toBeCloseTo(0.625, 1);
  expect(rowsOf(ngal(["sample", run, "-n", "3"]))).toEqual(rows.slice(0, 3));
  const early = rowsOf(ngal(["sample", run, "--time", "0", "--seed", "1"]));
  expect([early[0].t, mean(early, ({ x1 }) => x1 ** 2)]).toEqual([0, expect.closeTo(1, 0.7)]);
});

it("draws from a density in a bounded domain", () => {
  const domain = { type: "periodic", lower: -50, upper: 50 };
  const rows = rowsOf(
    ngal(["sample", stored("cell", { ...DENSITY, domain }, { type: "periodic-gaussian" }), "-n", "4000"]),
  );
  expect(mean(rows, ({ x1 }) => Number(x1 > 0))).toBeCloseTo(0.75, 1);
  expect(mean(rows, ({ x1 }) => (Math.abs(x1) - 2) ** 2)).toBeCloseTo(0.25, 1);
});

it("refuses a time that was not saved, and a solution that is no density", () => {
  expect(ngal(["sample", stored("times", DENSITY), "--time", "0.5"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--time: t = 0.5 was not saved; the nearest saved times are 0 and 1"),
  });
  const wave = stored("wave", { rhs: "diff(u, x)", domain: DENSITY.domain });
  expect(ngal(["sample", wave])).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining("no density"),
  });
});

it("evaluates a network that changes size, with its gradient", () => {
  const reply = ngal(["eval", stored("slopes", DENSITY), "--points", "-", "--gradient"], {
    input: "t,x1\n0,1\n1,2.5\n",
  });
  const bell = Math.exp(-0.5) / Math.sqrt(2 * Math.PI);
  expect(rowsOf(reply)).toEqual([
    { t: 0, x1: 1, u: expect.closeTo(bell, 14), du_dx1: expect.closeTo(-bell, 14) },
    { t: 1, x1: 2.5, u: expect.closeTo(6 * bell, 14), du_dx1: expect.closeTo(-12 * bell, 14) },
  ]);
});
