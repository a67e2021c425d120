import { expect, it } from "vitest";
import { openBackend } from "../../src/backend/select.ts";
import { loadConfig } from "../../src/config/load.ts";
import { createNetwork } from "../../src/solver/network/create.ts";
import { relativeGap, valuesAt } from "../solver/harness.ts";
import { evolveOn, fitOn } from "./solve.ts";

it("carries fast packets in float32 as in float64, despite the floor under the damping", async () => {
  const set = ["network.units=6", "sampler.samples=300", "fit.samples=1000", "fit.replicates=1", "time.end=0.02"];
  const loaded = loadConfig("configs/advection-time.yaml", { set });
  const { backend } = await openBackend({ name: "tfjs-wasm", threads: 1 });
  try {
    const prepared = await fitOn(backend.host, loaded);
    const { outputs } = createNetwork(loaded.problem, prepared.method.network);
    const diagonal = Array(5).fill(Float64Array.from({ length: 200 }, (_, k) => 0.015 * k));
    const endOn = async (chosen) => valuesAt(outputs, diagonal, await evolveOn(chosen, loaded, prepared));
    expect(relativeGap(await endOn(backend), await endOn(backend.host))).toBeLessThan(1e-5);
  } finally {
    await backend.dispose();
  }
});
