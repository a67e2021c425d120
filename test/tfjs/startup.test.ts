import { execFileSync } from "node:child_process";
import { describe, expect, it, vi } from "vitest";
import { type BackendRequest, cardsOf, gpuBackendsFor, openBackend } from "../../src/backend/select.ts";
import type { Device, Tf } from "../../src/backend/tfjs/device.ts";
import { type CudaSystem, openCuda } from "../../src/backend/tfjs/devices/cuda.ts";
import { type Devices, preferenceFor } from "../../src/backend/tfjs/devices/machine.ts";
import { visibleCards } from "../../src/backend/tfjs/devices/nvidia.ts";
import { GPU_BACKENDS, UnavailableError } from "../../src/backend/tfjs/devices/packages.ts";
import { openWasm } from "../../src/backend/tfjs/devices/wasm.ts";
import { distinctCards, isSoftware, selectAdapter } from "../../src/backend/tfjs/devices/webgpu.ts";

const wasm = await openWasm();

/** The CUDA package, played by the WebAssembly one. */
function cudaSystem({ gpu = true, tf32 = false, broken = false, handles = { next: 0 }, ...rest } = {}): CudaSystem {
  const { tf } = wasm;
  const tenBits = (a: never) => tf.div(tf.round(tf.mul(a, 1024)), 1024);
  const matMul = (a: never, b: never) => {
    if (broken) throw new Error("Invalid TF_Status: 13\nMessage: Attempting to perform BLAS operation");
    return tf32 ? tf.matMul(tenBits(a), tenBits(b)) : tf.matMul(a, b);
  };
  const binding = { createTensor: () => handles.next++ | 0, deleteTensor: () => {} };
  const standIn = Object.create(tf, {
    setBackend: { value: async (name: string) => name === "tensorflow" },
    backend: { value: () => ({ isUsingGpuDevice: gpu, binding }) },
    matMul: { value: matMul },
  }) as Tf;
  return { env: {}, util: {}, missingStep: () => undefined, listCards: () => [], load: () => standIn, ...rest };
}

const cards = (...capabilities: number[]) =>
  capabilities.map((computeCapability, i) => ({ index: String(i), uuid: `GPU-${i}abc`, computeCapability }));

describe("starting CUDA", () => {
  it("says how to add a missing package", async () => {
    await expect(
      openCuda(0, undefined, cudaSystem({ missingStep: () => "the package is not installed" })),
    ).rejects.toMatchObject({
      name: "InputError",
      message: expect.stringContaining("the package is not installed"),
      details: { hint: expect.stringContaining("ngal install-gpu tfjs-gpu") },
    });
  });

  it("passes on why a package did not load", async () => {
    const load = () => {
      throw new Error("libtensorflow.so.2: cannot open shared object file\n    at dlopen");
    };
    await expect(openCuda(0, undefined, cudaSystem({ load }))).rejects.toThrow(
      /did not load \(libtensorflow.so.2: .* file\)$/,
    );
  });

  it("refuses the package's silent fall back to the CPU", async () => {
    await expect(openCuda(0, undefined, cudaSystem({ gpu: false }))).rejects.toThrow("found no CUDA device 0");
  });

  it("refuses a card that still rounds to TF32", async () => {
    await expect(openCuda(0, undefined, cudaSystem({ tf32: true }))).rejects.toThrow("TF32");
  });

  it("counts a failure of the first kernel as a card that is not available", async () => {
    await expect(openCuda(0, undefined, cudaSystem({ broken: true }))).rejects.toMatchObject({
      problem: "TensorFlow failed on CUDA device 0 (Invalid TF_Status: 13)",
      details: { hint: expect.stringContaining("cuDNN") },
    });
  });

  it("warns of a card without kernels before the package loads, and of no other", async () => {
    const events: string[] = [];
    const system = cudaSystem({ listCards: () => cards(8.9, 9) });
    const load = () => {
      events.push("load");
      return system.load();
    };
    for (const index of [0, 1]) await openCuda(index, (warning) => events.push(warning), { ...system, load });
    expect(events).toEqual(["load", expect.stringMatching(/capability 9\.0.*half an hour/), "load"]);
    expect(system.env.CUDA_CACHE_MAXSIZE).toBeDefined();
  });

  it("asks for a fresh process before the tensors' numbers roll over, and fails after", async () => {
    const handles = { next: 0 };
    const device = await openCuda(0, undefined, cudaSystem({ handles }));
    const after = (next: number) => {
      handles.next = next;
      return [device.needsFreshProcess?.(), device.fault?.() !== undefined];
    };
    expect([1e9, 2e9, 2 ** 31].map(after)).toEqual([
      [false, false],
      [true, false],
      [true, true],
    ]);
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
    expect(await openCuda(2, undefined, { ...system, load })).toMatchObject({
      description: "CUDA device 2",
      isGpu: true,
    });
    expect(load).toHaveBeenCalledOnce();
  });

  it("counts among the cards that a scheduler allows, however often it starts", async () => {
    const system = cudaSystem({ env: { CUDA_VISIBLE_DEVICES: "3, 5" } });
    for (const _ of [1, 2]) expect((await openCuda(1, undefined, system)).description).toBe("CUDA device 5");
    await expect(openCuda(2, undefined, system)).rejects.toThrow('CUDA_VISIBLE_DEVICES="3, 5" has no device 2');
    await expect(openCuda(0, undefined, cudaSystem({ env: { CUDA_VISIBLE_DEVICES: "" } }))).rejects.toThrow(
      "has no device 0",
    );
  });
});

it.each([
  [undefined, ["0", "1"], ["tfjs-gpu", "tfjs-webgpu"]],
  ["0,1", ["0", "1"], ["tfjs-gpu", "tfjs-webgpu"]],
  ["GPU-1a,-1,0", ["GPU-1a"], ["tfjs-gpu", "tfjs-gpu"]],
  ["", [], ["tfjs-gpu", "tfjs-gpu"]],
])("under CUDA_VISIBLE_DEVICES=%s, prefers WebGPU only on a new card that Dawn would find", (value, visible, first) => {
  const [env, found] = [{ CUDA_VISIBLE_DEVICES: value }, cards(8, 12)];
  expect(visibleCards(env, found)).toEqual(visible);
  expect([0, 1].map((index) => preferenceFor(index, env, found)[0])).toEqual(first);
});

describe("WebGPU adapters", () => {
  const listing = ["Card A", "Card B", "Card B"].map((name) => ` * backend: 'vulkan', name: '${name}'`).join("\n");

  it("are chosen by number, or refused where Dawn would take another", () => {
    expect(selectAdapter(listing, 1)).toEqual(["backend=vulkan", "adapter=Card B"]);
    expect(() => selectAdapter(listing, 2)).toThrow("cannot tell device 2 from an earlier Card B");
    expect(() => selectAdapter(listing, 3)).toThrow("no device 3");
  });

  it("count as cards if they are real and Dawn can tell them apart", () => {
    expect(distinctCards(`${listing}\n * backend: 'vulkan', name: 'llvmpipe'`)).toEqual([0, 1]);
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
      preference: () => GPU_BACKENDS,
      cards: async (name) => (found[name] === "gpu" ? [0, 1] : []),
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
    expect(devices.open.mock.calls).toEqual([["tfjs-gpu", 1, undefined]]);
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

  it("tries the backends in the order that the card calls for", async () => {
    const devices = machine({ "tfjs-gpu": "gpu", "tfjs-webgpu": "gpu" });
    expect(await choose({}, { ...devices, preference: () => GPU_BACKENDS.toReversed() })).toMatch(/^tfjs-webgpu/);
  });

  it("finds cards for the requests that would run on one", async () => {
    const devices = machine({ "tfjs-gpu": "broken", "tfjs-webgpu": "gpu" });
    const found = (name, samples) => cardsOf(gpuBackendsFor({ name, workload: { ...large, samples } }), devices);
    expect(await found("auto", 1e5)).toEqual([0, 1]);
    expect(await found("tfjs-webgpu", 10)).toEqual([0, 1]);
    expect([await found("auto", 10), await found("tfjs-wasm", 1e5)]).toEqual([undefined, undefined]);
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
