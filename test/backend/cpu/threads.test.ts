import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { expect, test, vi } from "vitest";
import { createCpuBackend } from "../../../src/backend/cpu/backend.ts";
import { findBlas } from "../../../src/backend/cpu/blas.ts";
import { gaussians, seeded, uniform } from "./fixtures.ts";

const bytesOf = (arrays) => Buffer.concat(arrays.map((array) => Buffer.from(array.buffer)));

/** Long enough for the workers to start, and for the engine to replace its first code with optimised code. */
const REPEAT_MILLISECONDS = 500;

test.each([false, true])("no bit depends on the threads or on the run, with blas: %s", async (blas) => {
  const { u, laplacian, system, inputs } = gaussians(25, 3);
  const [few, many] = [inputs(1501), inputs(20_001)];
  const [square, shift] = [uniform(seeded(1), 530 ** 2), new Float64Array(530).fill(530)];
  const results = new Set();
  for (const threads of [1, 2, 5]) {
    const backend = createCpuBackend({ threads, blas });
    const [evaluator, assembler] = [backend.evaluator([u, laplacian]), backend.assembler(system)];
    const projector = backend.projector(system);
    const until = performance.now() + (threads === 1 ? 0 : REPEAT_MILLISECONDS);
    do {
      const single = (await assembler.run({ ...few, singlePrecision: true })).matrix.slice();
      const { matrix, vector, targetSquare } = await assembler.run(few);
      const arrays = [matrix, vector, Float64Array.of(targetSquare), ...(await evaluator.run(many))];
      arrays.push(backend.factor(square, shift)(shift));
      const [product, slab] = [new Float64Array(200 ** 2), { entries: square, rows: 200, columns: 300 }];
      backend.addProduct(product, slab, slab, { of: "rows" });
      arrays.push(single, product, (await projector.run(many)).vector, backend.inverseBlock(square, shift, [400, 3]));
      arrays.push(backend.factorBand({ entries: square, reach: 100 }, shift)(shift));
      results.add(bytesOf(arrays).toString("latin1"));
    } while (performance.now() < until);
    await backend.dispose();
  }
  expect(results.size).toBe(1);
});

test("workers keep no process alive, and start without a warning", () => {
  const built = (path) => JSON.stringify(new URL(`../../../dist/${path}`, import.meta.url));
  const script = `
    import { createCpuBackend } from ${built("backend/cpu/backend.js")};
    import { column, exp } from ${built("graph/build.js")};
    const kernel = createCpuBackend({ threads: 2 }).evaluator([exp(column("x"))]);
    const inputs = { count: 1e5, columns: { x: new Float64Array(1e5) } };
    for (const until = Date.now() + ${REPEAT_MILLISECONDS}; Date.now() < until; ) await kernel.run(inputs);
    await new Promise((resolve) => setTimeout(resolve, 50));`;
  const { status, stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", script], { timeout: 60_000 });
  expect([status, String(stderr)]).toEqual([0, ""]);
});

test("a failure in a worker is an error, and the backend goes on working", async ({ skip }) => {
  skip(!findBlas() || cpus().length < 2, "it needs OpenBLAS and two processors");
  const { u, system, inputs } = gaussians(25, 3);
  const given = inputs(20_001);
  const backend = createCpuBackend({ threads: 2 });
  const [evaluator, assembler] = [backend.evaluator([u]), backend.assembler(system)];
  const repeat = async (kernel, milliseconds) => {
    for (const until = performance.now() + milliseconds; performance.now() < until; ) await kernel.run(given);
  };
  // A worker copies the environment as it starts, so it alone will miss the library.
  vi.stubEnv("NGAL_BLAS", "none");
  const expected = await evaluator.run(given);
  await repeat(evaluator, REPEAT_MILLISECONDS);
  vi.unstubAllEnvs();

  await expect(repeat(assembler, 60_000)).rejects.toThrow("could not load OpenBLAS");
  expect(bytesOf(await evaluator.run(given)).equals(bytesOf(expected))).toBe(true);
  await backend.dispose();
});

test("a number of threads that makes no sense is refused", () => {
  for (const threads of [0, 1.5, NaN]) expect(() => createCpuBackend({ threads })).toThrow(RangeError);
});
