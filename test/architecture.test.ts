import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { describe, expect, test } from "vitest";

const ROOT = new URL("../", import.meta.url);
const read = (path) => readFileSync(new URL(path, ROOT), "utf8");

/** From the top down. A part imports only from later layers, and parts that share a layer know nothing of each other. */
const LAYERS = [
  ["cli", "index.ts"],
  ["batch", "reproduce", "library.ts"],
  ["run"],
  ["figures"],
  ["output"],
  ["config"],
  ["diagnostics"],
  ["reference"],
  ["solver"],
  ["backend", "problem"],
  ["tables"],
  ["expression", "schema"],
  ["graph"],
  ["maths"],
  ["support"],
];

const SOLVER_LAYERS = [
  ["solve.ts", "migrate.ts"],
  ["value"],
  ["fixed", "density"],
  ["adaptive", "march.ts"],
  ["stepping.ts"],
  ["estimate"],
  ["defaults"],
  ["fit", "integrator", "integrals"],
  ["galerkin"],
  ["optimizer"],
  ["linear"],
  ["sampler"],
  ["model.ts", "strategy.ts"],
  ["network"],
  ["boundary"],
  ["advice.ts", "damping.ts", "structure.ts", "traits.ts"],
  ["context.ts", "memo.ts", "method.ts", "state.ts"],
];

const IMPORT = /(?:^(?:import|export) (type )?(?:[^;"]*? from )?|\bimport\()"([^"]+)"/gm;

function importsIn(from, text) {
  return [...text.matchAll(IMPORT)].map(([, type, name]) => ({
    from,
    to: name.startsWith(".") ? posix.join(posix.dirname(from), name) : name,
    typeOnly: Boolean(type),
  }));
}

const FILES = readdirSync(new URL("src", ROOT), { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => `src/${file.replaceAll("\\", "/")}`);
const IMPORTS = FILES.flatMap((file) => importsIn(file, read(file)));
const RUN_TIME = IMPORTS.filter(({ typeOnly }) => !typeOnly);

const partOf = (folder, file) => (file.startsWith(folder) ? file.slice(folder.length).split("/")[0] : undefined);
const partsOf = (folder) => new Set(FILES.flatMap((file) => partOf(folder, file) ?? []));
const named = (imports) => imports.map(({ from, to }) => `${from} → ${to}`);

function upward(imports, folder, layers) {
  const depth = (part) => layers.findIndex((layer) => layer.includes(part));
  return named(
    imports.filter(({ from, to }) => {
      const [user, used] = [partOf(folder, from), partOf(folder, to)];
      return user && used && user !== used && depth(used) <= depth(user);
    }),
  );
}

test("the check sees every form of import, and refuses those that go up or sideways", () => {
  const text = `import {\n  a,\n} from "../run/a.ts";
    \nimport type { B } from "../problem/b.ts";\nexport * from "../cli/c.ts";\nimport "../config/d.ts";
    await import("../solver/e.ts");\nimport { f } from "../maths/f.ts";\nimport { g } from "./g.ts";`;
  const refused = upward(importsIn("src/backend/x.ts", text), "src/", LAYERS).map((line) => posix.basename(line));
  expect(refused).toEqual(["a.ts", "b.ts", "c.ts", "d.ts", "e.ts"]);
});

describe.each([
  { folder: "src/", layers: LAYERS },
  { folder: "src/solver/", layers: SOLVER_LAYERS },
])("$folder", ({ folder, layers }) => {
  test("has a layer for each of its parts", () => expect(partsOf(folder)).toEqual(new Set(layers.flat())));

  test("imports only downward", () => expect(upward(IMPORTS, folder, layers)).toEqual([]));
});

/** The imports that are left when files that import nothing, or that nothing imports, are taken away again and again. */
function circular(imports) {
  const [users, used] = [new Set(imports.map(({ from }) => from)), new Set(imports.map(({ to }) => to))];
  const left = imports.filter(({ from, to }) => users.has(to) && used.has(from));
  return left.length === imports.length ? named(left) : circular(left);
}

test("no files import each other in a circle, not even for types", () => {
  const chain = ["a b", "b c", "c b", "c d"].map((pair) => ({ from: pair[0], to: pair[2] }));
  expect(circular(chain)).toEqual(["b → c", "c → b"]);
  expect(circular(IMPORTS)).toEqual([]);
});

test("the solver knows no files, terminal, YAML or reference", () => {
  const forbidden = /^(node:(fs|child_process|process|tty|readline)|yaml|src\/(reference|diagnostics|config|output)\/)/;
  expect(named(IMPORTS.filter(({ from, to }) => from.startsWith("src/solver/") && forbidden.test(to)))).toEqual([]);
});

test("the CLI and the library load exactly the packages that are installed with them", () => {
  const loaded = new Set(["src/cli/main.ts", "src/index.ts", "src/backend/cpu/threads/worker.ts"]);
  for (const file of loaded) for (const { from, to } of RUN_TIME) if (from === file) loaded.add(to);
  const imported = [...loaded].filter((name) => !/^(src\/|node:)/.test(name));
  const packages = new Set(imported.map((name) => name.match(/^(@[^/]+\/)?[^/]+/)[0]));
  const dependencies = Object.keys(JSON.parse(read("package.json")).dependencies);
  // Some are not imported but required, or resolved, by name.
  const isNamed = (name) => FILES.some((file) => new RegExp(`\\("${name}["/]`).test(read(file)));
  expect([...packages].filter((name) => !dependencies.includes(name))).toEqual([]);
  expect(dependencies.filter((name) => !packages.has(name) && !isNamed(name))).toEqual([]);
});
