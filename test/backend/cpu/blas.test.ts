import { afterEach, expect, test, vi } from "vitest";
import { createCpuBackend } from "../../../src/backend/cpu/backend.ts";
import { findBlas } from "../../../src/backend/cpu/blas.ts";
import { InputError } from "../../../src/support/errors.ts";
import { expectClose, expectSameEquations, gaussians } from "./fixtures.ts";

afterEach(() => vi.unstubAllEnvs());

function deviceAfterFactoring(size) {
  const backend = createCpuBackend({ threads: 1 });
  backend.factor(new Float64Array(size * size), new Float64Array(size).fill(1));
  return backend.device;
}

test("NGAL_BLAS=none keeps to the built-in kernels", () => {
  vi.stubEnv("NGAL_BLAS", "none");
  expect(findBlas()).toBeUndefined();
  expect(deviceAfterFactoring(200)).toBe("1 thread, built-in kernels");
});

test("a library that is named and unusable is an error", () => {
  vi.stubEnv("NGAL_BLAS", "./no-such-library.so");
  expect(findBlas).toThrow(InputError);
  expect(findBlas).toThrow("NGAL_BLAS names ./no-such-library.so");
});

test("a small problem does not load the library, not even to name the device", () => {
  vi.stubEnv("NGAL_BLAS", "./no-such-library.so");
  expect(createCpuBackend({ threads: 2 }).device).toBe("2 threads");
  expect(deviceAfterFactoring(30)).toBe("1 thread, built-in kernels");
});

test("OpenBLAS and the built-in kernels agree", async ({ skip }) => {
  const before = process.env.OPENBLAS_NUM_THREADS;
  skip(!findBlas(), "no OpenBLAS is installed");
  expect(findBlas().description).toMatch(/^OpenBLAS \d/);
  expect(process.env.OPENBLAS_NUM_THREADS).toBe(before);
  expect(deviceAfterFactoring(200)).toBe("1 thread, OpenBLAS");

  const { system, inputs } = gaussians(43, 5);
  const [library, builtIn] = await Promise.all(
    [true, false].map(async (blas) => {
      const backend = createCpuBackend({ threads: 1, blas });
      const equations = await backend.assembler(system).run(inputs(555));
      const solve = backend.factor(equations.matrix, new Float64Array(system.size).fill(1));
      return { equations, solution: solve(equations.vector) };
    }),
  );
  expectSameEquations(library.equations, builtIn.equations);
  expectClose(library.solution, builtIn.solution, 1e-10);
});
