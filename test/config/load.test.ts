import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { describeProblem } from "../../src/config/describe.ts";
import { folderName } from "../../src/config/folder-name.ts";
import { configFromObject, loadConfig, type Overrides, parseConfig } from "../../src/config/load.ts";
import { configToYaml } from "../../src/config/write.ts";
import { InputError } from "../../src/support/errors.ts";
import { BURGERS, TRAP, WAVE } from "./samples.ts";

const RHS = "nu*diff(u, x, 2) - u*diff(u, x)";
const read = (text: string, overrides?: Overrides) => parseConfig(text, "a.yaml", overrides);
const withSet = (...set: string[]) => read(BURGERS, { set }).config;

function messageOf(text: string, overrides?: Overrides) {
  try {
    read(text, overrides);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error("the config was accepted");
}

const folder = mkdtempSync(join(tmpdir(), "ngal-config-"));
afterAll(() => rmSync(folder, { recursive: true }));

function loadBytes(bytes: Uint8Array | string) {
  writeFileSync(join(folder, "saved.yaml"), bytes);
  return loadConfig(join(folder, "saved.yaml"));
}

describe("completion", () => {
  it("fills static defaults and leaves the method to the solver", () => {
    const { config } = parseConfig(TRAP, "some/folder/trap.yaml");
    expect(config).toMatchObject({ name: "trap", seed: 0, backend: "auto", output: { every: 0.01 } });
    expect(config.time).toEqual({ start: 0, end: 1, return: false });
    expect(Object.keys(config)).toEqual(["name", "seed", "backend", "pde", "time", "output"]);
  });

  it("evaluates constants in any section", () => {
    const set = ["pde.define.n=3", "pde.dimension=n - 1", "network.units=0.07*100*d", "sampler.upper=i*pi/n"];
    const { config } = read(TRAP, { set });
    expect([config.pde.dimension, config.network?.units]).toEqual([2, 14]);
    expect(config.sampler?.upper).toEqual([Math.PI / 3, (2 * Math.PI) / 3]);
  });

  it("does not change the object that it is given", () => {
    const given = { pde: { domain: { type: "Unbounded" }, rhs: "-u", initial: 1 }, time: { end: "1/4" } };
    const copy = structuredClone(given);
    expect(configFromObject(given).config.time.end).toBe(0.25);
    expect(given).toEqual(copy);
  });
});

describe("overlays", () => {
  it("merge key by key: the variant, then --set, then --seed and --backend", () => {
    const loaded = read(BURGERS, { variant: "coarse", set: ["network.layers=2", "seed=1"], seed: 2, backend: "CPU" });
    expect(loaded.config).toMatchObject({ network: { type: "mlp", layers: 2, units: 4 }, seed: 2, backend: "cpu" });
    expect([loaded.variant, loaded.variants, "variants" in loaded.config]).toEqual(["coarse", ["coarse"], false]);
  });

  it("replace a section whose type changes, whatever the order of the flags", () => {
    expect(withSet("integrator.type=euler", "integrator.step=1").integrator).toEqual({ type: "euler", step: 1 });
    expect(withSet("integrator.step=1", "integrator.type=euler").integrator).toEqual({ type: "euler", step: 1 });
    expect(withSet("network.type=MLP").network).toEqual({ type: "mlp", layers: 3, units: 8 });
    const untyped = BURGERS.replace("type: mlp, layers: 3, ", "");
    expect(read(untyped, { set: ["network.type=gaussian"] }).config.network).toEqual({ type: "gaussian", units: 8 });
  });

  it("remove a key with null", () => {
    expect(withSet("network.units=null").network).toEqual({ type: "mlp", layers: 3 });
    expect(withSet("network=null", "network.units=2").network).toEqual({ units: 2 });
    const { problem } = read(`${BURGERS}  moved: { pde: { rhs: null, velocity: 1 } }`, { variant: "moved" });
    expect(problem.form.type).toBe("transport");
  });

  it("reach into lists", () => {
    const { problem } = read(TRAP, { set: ["pde.initial.gaussians[0].weight=3", "pde.define.h[i]=-x[i]"] });
    expect(problem.fields[0].initialMixture?.[0].mass).toBe(3);
  });
});

describe("a fault", () => {
  it("is shown with its file, line, spot and a suggestion", () => {
    expect(messageOf(BURGERS.replace(/rhs: .*/, 'rhs: "2*u + nuu"')).split("\n")).toEqual([
      'a.yaml:7:15: pde.rhs: unknown name "nuu"',
      '  7 |   rhs: "2*u + nuu"',
      "    |               ^",
      'Did you mean "nu"?',
    ]);
  });

  it("is found in a folded value", () => expect(messageOf(WAVE.replace("0*q", "0*r"))).toMatch(/^a.yaml:12:13: /));

  it.each([
    ["units: 8", "unit: 8", /:10:34: network.unit: unknown key.*Did you mean "units"/s],
    ["units: 8", "units: 5/2", /:10:.*expected a whole number, not 2.5/],
    ["units: 8", "units: 1e9", /at most 10000/],
    ["rtol: 1e-6", "rtol: 1 - 1", /:12:.*greater than 0/],
    ["rk45", "rk54", /expected one of .*Did you mean "rk45"/s],
    ["units: 4", "unitz: 4", /:15:24: network.unitz: unknown key/],
    ["  initial", "initial", /:8:1: .*belongs under pde/s],
    ["  initial", "\tinitial", /:8:1: a tab is used as indentation/],
    ["seed: 0", "seed: 0\nseed: 1", /:3:1: duplicate key "seed".*line 2/s],
    ["seed: 0", "seed:", /:2:1: seed: the value is missing/],
    ["seed: 0", "seed: .inf", /:2:.*seed/],
    ["seed: 0", "__proto__: { seed: 1 }", /:2:1: a key must be a plain name/],
    ["end: 2", "end: 2,5", /:9:15: .*decimal comma/s],
    ["end: 2", "end:2", /space after the colon/],
    ["end: 2", "start: 0", /:9:1: time: the key "end" is missing/],
    ["end: 2", "end: 0", /must be later than time.start/],
    ["lower: 0", "lower: [0,5]", /2 entries.*decimal comma/s],
    ["0.05", "diff(t, x)", /:6:23: YAML ends the value at this comma.*quote/s],
    ["0.05", "x[1]", /:6:18: YAML takes this square bracket.*quote/s],
    ["nu: 0.05", "nu: 1, unused: 1/0", /:6:.*divides by zero/],
    ["every: 0.02", "every: 1e-9", /:13:.*the limit is 1000000/],
    ["dimension: 1", "dimension: 1e9", /:4:.*at most 200/],
    ["dimension: 1", "dimension: d", /depend on itself/],
    ["name: burgers", "name: ../../elsewhere", /:1:.*cannot be a path/],
    ["seed: 0", "---", /more than one YAML document/],
    ["name: burgers", "```yaml\nname: burgers", /code fence/],
    [RHS, "- u", /write -u, not - u/],
  ])("%j as %j", (from, to, message) => expect(messageOf(BURGERS.replace(from, to))).toMatch(message));

  it.each([
    [{ set: ["network.units=0"] }, /^--set network.units=0: .*at least 1/],
    [{ set: ["network.unitz=null"] }, /^--set network.unitz=null: .*unknown key/],
    [{ set: ["pde.rhs=2u"] }, /^--set pde.rhs=2u: .*\n {2}\| 2u\n {2}\| {2}\^/],
    [{ set: ["pde.rhs=null"] }, /^a.yaml:3:1: pde: there is no equation/],
    [{ set: ["time=null"] }, /^a.yaml: the key "time" is missing/],
    [{ set: ["pde.define.nuu=1"] }, /^--set pde.define.nuu=1: .*nothing uses.*"nu"/s],
    [{ set: ["units"] }, /^--set units: expected key.path=value/],
    [{ set: ["__proto__.seed=1"] }, /expected key.path=value/],
    [{ seed: 0.5 }, /^--seed 0.5: .*whole number/],
    [{ backend: "gpu" }, /^--backend gpu: .*one of auto/],
    [{ variant: "corse" }, /Did you mean "coarse"/],
  ])("in %j", (overrides, message) => expect(messageOf(BURGERS, overrides)).toMatch(message));

  it("that the solver finds is traced to the layer that gave the setting", () => {
    const { explain } = read(BURGERS, { variant: "coarse", set: ["integrator.type=euler", "sampler.samples=5"] });
    const explained = (...path: string[]) => explain(new InputError("no", { path, hint: "Try." }));
    expect(explained("network", "units").message).toMatch(/^a.yaml:15:24: network.units: no\n.*Try.$/s);
    expect(explained("network", "layers").message).toMatch(/^a.yaml:10:/);
    expect(explained("integrator", "rtol").message).toMatch(/^--set integrator.type=euler: /);
    expect(explained("sampler", "lower").message).toMatch(/^a.yaml:11:/);
    expect(explained("fit", "type").message).toBe("a.yaml: fit.type: no\nTry.");
    expect(explain(explained("seed")).message).toBe(explained("seed").message);
  });

  it("sends no control character to the terminal", () => {
    expect(messageOf(`${BURGERS}"\\e[2J": 1 # \u001b[2J`)).not.toContain("\u001b");
  });
});

describe("files as people save them", () => {
  const clean = read(BURGERS);
  const commented = `# Schrödinger\n${BURGERS}`;

  it.each([
    ["a byte-order mark", `\ufeff${commented}`],
    ["CRLF", commented.replaceAll("\n", "\r\n")],
    ["CR", commented.replaceAll("\n", "\r")],
    ["UTF-16LE", Buffer.from(`\ufeff${commented}`, "utf16le")],
    ["UTF-16BE without a mark", Buffer.from(commented, "utf16le").swap16()],
    ["Latin-1", Buffer.from(commented, "latin1")],
    ["Latin-1 beside UTF-8", Buffer.concat([Buffer.from("# é\n", "latin1"), Buffer.from(BURGERS.replace("pi", "π"))])],
    ["non-breaking spaces", BURGERS.replaceAll(" ", "\u00a0")],
    ["other spellings", BURGERS.replace("rk45", "RK45").replace("2*pi", "2×π").replace("1000", "1E3")],
    ["a pasted minus", BURGERS.replace("1e-6", "1e−6").replace("end: 2", "end: '2', return: No")],
    ["merge keys", BURGERS.replace("rtol: 1e-6, atol: 1e-6", "<<: [{ rtol: &tol 1e-6, type: rk4 }], atol: *tol")],
  ])("%s", (_, bytes) => expect(loadBytes(bytes).config).toEqual(clean.config));

  it("names a file that cannot be read", () => {
    expect(() => loadConfig(join(folder, "absent.yaml"))).toThrow(/absent.yaml: there is no such file/);
    expect(() => loadConfig(folder)).toThrow(/is a folder/);
    expect(() => loadBytes("# nothing\n")).toThrow(/the config is empty/);
  });

  const laughs = Array.from({ length: 30 }, (_, k) => `k${k + 1}: &k${k + 1} [*k${k}, *k${k}]`).join("\n");

  it.each([
    ["bytes", "#".repeat(1_000_001), /larger than the limit/],
    ["aliases", `k0: &k0 1\n${laughs}`, /aliases expand beyond the limit/],
    ["an alias within itself", "a: &a [*a]", /no anchor &a is complete/],
    ["brackets", `a: ${"[".repeat(100_000)}`, /nested deeper than the limit/],
    ["blocks", "- ".repeat(100), /nested deeper than the limit/],
    ["values", `a: [${"1,".repeat(100_000)}]`, /exceeds the limit of 50000/],
  ])("limits %s", (_, text, message) => expect(() => loadBytes(text)).toThrow(message));
});

it.each([BURGERS, TRAP, WAVE])("writes a config that reads back the same (%#)", (text) => {
  const first = read(text, { set: ["time.end=1 + 1/3", "name='1e3'", "description='a: #b'"] });
  const second = parseConfig(configToYaml(first.config), "config.yaml");
  expect(second.config).toEqual(first.config);
  second.problem.fields.forEach(({ rhs, initial }, k) => {
    expect(rhs).toBe(first.problem.fields[k].rhs);
    expect(initial).toBe(first.problem.fields[k].initial);
  });
});

it("describes the problem as understood", () => {
  expect(describeProblem(read(BURGERS))).toEqual([
    "u_t = 0.05*u_xx - u*u_x",
    "x in [0, 6.28319], periodic, t from 0 to 2",
    "u(0, x) = sin(x)",
  ]);
  expect(describeProblem(read(TRAP))).toEqual(expect.arrayContaining(["drift[i] = h[i]", "where centre = cos(t)"]));
  expect(describeProblem(read(WAVE))).toEqual(expect.arrayContaining(["q_t = p_xx", "q = 0 on the boundary"]));
});

it("keeps markup in a name as text, and out of the folder's name", () => {
  expect(withSet("name=<b>x</b>").name).toBe("<b>x</b>");
  const names = ["kdv-linear_1.5", "Schrödinger", "<b>x</b>", "../../etc", "..", "-rf", "a\\b $(c)"];
  expect(names.map(folderName)).toEqual(["kdv-linear_1.5", "Schrödinger", "b-x-b", "etc", "run", "rf", "a-b-c"]);
  const [first, second] = ["a", "b"].map((variant) => folderName(`${"n".repeat(300)}-${variant}`));
  expect([first.length < 70, first === second]).toEqual([true, false]);
});
