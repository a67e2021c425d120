import { execFileSync } from "node:child_process";
import { describe, expect, it, vi } from "vitest";
import { type BackendRequest, type Devices, openBackend } from "../../src/backend/select.ts";
import type { Device, Tf } from "../../src/backend/tfjs/device.ts";
import { type CudaSystem, openCuda } from "../../src/backend/tfjs/devices/cuda.ts";
import { UnavailableError } from "../../src/backend/tfjs/devices/packages.ts";
import { openWasm } from "../../src/backend/tfjs/devices/wasm.ts";
import { isSoftware, selectAdapter } from "../../src/backend/tfjs/devices/webgpu.ts";

const wasm = await openWasm();

/** The CUDA package, played by the WebAssembly one. */
function cudaSystem({
  gpu = true,
  tf32 = false,
  ...rest
}: Partial<CudaSystem> & { gpu?: boolean; tf32?: boolean } = {}) {
  const { tf } = wasm;
  const tenBits = (a: never) => tf.div(tf.round(tf.mul(a, 1024)), 1024);
  const standIn = Object.create(tf, {
    setBackend: { value: async (name: string) => name === "tensorflow" },
    backend: { value: () => ({ isUsingGpuDevice: gpu }) },
    matMul: { value: tf32 ? (a: never, b: never) => tf.matMul(tenBits(a), tenBits(b)) : tf.matMul },
  }) as Tf;
  return { env: {}, util: {}, isInstalled: () => true, load: () => standIn, ...rest } satisfies CudaSystem;
}

describe("starting CUDA", () => {
  it("says how to add a missing package", async () => {
    await expect(openCuda(0, cudaSystem({ isInstalled: () => false }))).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringContaining("@tensorflow/tfjs-node-gpu is not installed"),
      details: { hint: expect.stringContaining("npm install @tensorflow/tfjs-node-gpu") },
    });
  });

  it("passes on why a package did not load", async () => {
    const load = () => {
      throw new Error("libtensorflow.so.2: cannot open shared object file\n    at dlopen");
    };
    await expect(openCuda(0, cudaSystem({ load }))).rejects.toThrow(/did not load \(libtensorflow.so.2: .* file\)$/);
  });

  it("refuses the package's silent fall back to the CPU", async () => {
    await expect(openCuda(0, cudaSystem({ gpu: false }))).rejects.toThrow("found no CUDA device 0");
  });

  it("refuses a card that still rounds to TF32", async () => {
    await expect(openCuda(0, cudaSystem({ tf32: true }))).rejects.toThrow("TF32");
  });

  it("sets the environment, and restores what Node 23 removed, before the package loads", async () => {
    const system = cudaSystem({ env: { NVIDIA_TF32_OVERRIDE: "1" } });
    const load = vi.fn(() => {
      expect(system.env).toMatchObject({
        CUDA_VISIBLE_DEVICES: "2",
        NVIDIA_TF32_OVERRIDE: "0",
        TF_FORCE_GPU_ALLOW_GROWTH: "true",
      });
      const { isArray, isNullOrUndefined } = system.util as Record<string, (value: unknown) => boolean>;
      expect([[], 0].map(isArray)).toEqual([true, false]);
      expect([null, undefined, 0].map(isNullOrUndefined)).toEqual([true, true, false]);
      return system.load();
    });
    expect(await openCuda(2, { ...system, load })).toMatchObject({ description: "CUDA device 2", isGpu: true });
    expect(load).toHaveBeenCalledOnce();
  });

  it("counts among the cards that a scheduler allows, however often it starts", async () => {
    const system = cudaSystem({ env: { CUDA_VISIBLE_DEVICES: "3, 5" } });
    for (const _ of [1, 2]) expect((await openCuda(1, system)).description).toBe("CUDA device 5");
    await expect(openCuda(2, system)).rejects.toThrow('CUDA_VISIBLE_DEVICES="3, 5" has no device 2');
    await expect(openCuda(0, cudaSystem({ env: { CUDA_VISIBLE_DEVICES: "" } }))).rejects.toThrow("has no device 0");
  });
});

describe("WebGPU adapters", () => {
  const listing = ["Card A", "Card B", "Card B"].map((name) => ` * backend: 'vulkan', name: '${name}'`).join("\n");

  it("are chosen by number, or refused where Dawn would take another", () => {
    expect(selectAdapter(listing, 1)).toEqual(["backend=vulkan", "adapter=Card B"]);
    expect(() => selectAdapter(listing, 2)).toThrow("cannot tell device 2 from an earlier Card B");
    expect(() => selectAdapter(listing, 3)).toThrow("no device 3");
  });

  it("are known to be software by their flag or their name", () => {
    expect(isSoftware({ device: "card-a", description: "", isFallbackAdapter: true })).toBe(true);
    expect(isSoftware({ device: "llvmpipe-llvm-15", description: "Mesa" })).toBe(true);
    expect(isSoftware({ device: "card-a", description: "Mesa", isFallbackAdapter: false })).toBe(false);
  });
});

describe("choosing a backend", () => {
  const large = { parameters: 400, samples: 1e5, tolerance: 1e-4 };

  function machine(found: Partial<Record<Device["name"], "gpu" | "software" | "broken">>) {
    const close = vi.fn();
    const open = vi.fn<Devices["open"]>(async (name) => {
      if (found[name] === "broken" || !found[name]) throw new UnavailableError(name, "no driver", "Install one.");
      return { ...wasm, name, isGpu: found[name] === "gpu", close };
    });
    return {
      isInstalled: (name: string) => name in found,
      mayHaveCard: (name) => found[name] !== "no card",
      open,
      close,
    };
  }

  async function choose(request: Partial<BackendRequest>, devices: Devices) {
    const { backend, reason } = await openBackend({ name: "auto", threads: 1, workload: large, ...request }, devices);
    await backend.dispose();
    return `${backend.name}: ${reason}`;
  }

  it("takes a GPU for a large problem, the card asked for, and CUDA first", async () => {
    const devices = machine({ "tfjs-gpu": "gpu", "tfjs-webgpu": "gpu" });
    expect(await choose({ device: 1 }, devices)).toMatch(/^tfjs-gpu: a GPU was found/);
    expect(devices.open.mock.calls).toEqual([["tfjs-gpu", 1]]);
    expect(await choose({}, machine({ "tfjs-gpu": "broken", "tfjs-webgpu": "gpu" }))).toMatch(/^tfjs-webgpu/);
  });

  it.each([
    [{ samples: 1000 }, { "tfjs-gpu": "gpu" }, /^cpu: .*too small/],
    [{ tolerance: 1e-8 }, { "tfjs-gpu": "gpu" }, /^cpu: a tolerance of 1e-8/],
    [{}, {}, /^cpu: no GPU package/],
    [{}, { "tfjs-webgpu": "no card" }, /^cpu: there is no card for tfjs-webgpu/],
  ] as const)("opens no device for %o with %o", async (change, found, expected) => {
    const devices = machine(found);
    expect(await choose({ workload: { ...large, ...change } }, devices)).toMatch(expected);
    expect(devices.open).not.toHaveBeenCalled();
  });

  it("never takes a software device, and says what stood in the way", async () => {
    const devices = machine({ "tfjs-gpu": "broken", "tfjs-webgpu": "software" });
    expect(await choose({}, devices)).toMatch(/^cpu: no driver; tfjs-webgpu has only a software device/);
    expect(devices.close).toHaveBeenCalledOnce();
  });

  it("fails when a GPU that was asked for by name is not there", async () => {
    await expect(choose({ name: "tfjs-gpu" }, machine({}))).rejects.toThrow("tfjs-gpu is not available: no driver");
  });
});

it("ngal doctor starts every device, reports, and exits", () => {
  const output = execFileSync(process.execPath, ["bin/ngal.js", "doctor", "--json"], {
    stdio: "pipe",
    timeout: 60_000,
  });
  const { backends } = JSON.parse(output.toString()) as { backends: Record<string, unknown>[] };
  expect(backends.map(({ name }) => name)).toEqual(["cpu", "tfjs-gpu", "tfjs-webgpu", "tfjs-wasm"]);
  expect(backends[3]).toMatchObject({ available: true, gpu: false });
  for (const { available, remedy } of backends) expect(available || typeof remedy === "string").toBe(true);
});
