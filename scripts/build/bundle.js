// Bundles the CLI into the script that src/cli/bundle.ts runs, and the worker into one module.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const SOURCE = join(ROOT, "src");
const CLI_FOLDER = join(ROOT, "dist/bundle");
const COMMON = { absWorkingDir: ROOT, bundle: true, platform: "node", target: "node20", format: "esm" };

/** Heavy or native, and loaded only by the commands that need them. */
const REQUIRED = ["@resvg/resvg-js"];
const IMPORTED = ["vega", "vega-lite"];
/** Slow to load and seldom needed: loaded when one of its functions is first called. */
const DEFERRED = {
  "node:crypto": /^(create|random)/,
  "node:child_process": /^(spawn|fork)/,
  "node:fs/promises": /^(?!default|constants)/,
  "node:worker_threads": /^(Worker|MessageChannel|receive)/,
};

/** A script has no imports, so a stand-in asks for each outside module when it is first needed. */
const outsideModules = {
  name: "outside-modules",
  setup(bundler) {
    bundler.onResolve({ filter: /^[^.]/ }, ({ path, kind, namespace }) => {
      const outside = isBuiltin(path) || REQUIRED.includes(path) || IMPORTED.includes(path);
      if (!outside) return undefined;
      if (path in DEFERRED && namespace !== "outside") return { path, namespace: "outside" };
      return kind === "require-call" ? { path, external: true } : { path, namespace: "outside" };
    });
    bundler.onLoad({ filter: /./, namespace: "outside" }, async ({ path }) => {
      if (path in DEFERRED) {
        const names = Object.keys(await import(path)).filter((name) => DEFERRED[path].test(name));
        const call = (name) => `${/^[A-Z]/.test(name) ? "new" : ""} (require("${path}").${name})(...args)`;
        const standIn = (name) => `export function ${name}(...args) { return ${call(name)}; }`;
        return { contents: names.map(standIn).join("\n") };
      }
      if (!IMPORTED.includes(path)) return { contents: `module.exports = require("${path}");` };
      const names = Object.keys(await import(path)).filter((name) => name !== "default");
      return { contents: `export const { ${names} } = await importModule("${path}");` };
    });
  },
};

/** The validator goes into the script, so that its bytecode is cached too. */
const inlineSchema = {
  name: "inline-schema",
  setup(bundler) {
    bundler.onLoad({ filter: /compiled-schema\.ts$/ }, () => ({
      contents: 'export const compiledSchema = () => require("../../dist/schema/compiled.cjs");',
    }));
  },
};

/** A bundled module keeps the URL of its compiled file in dist/, and so finds the same files from there. */
const moduleScope = {
  name: "module-scope",
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      if (!path.startsWith(SOURCE)) return undefined;
      const compiled = `../${relative(SOURCE, path)}`.replace(/\.ts$/, ".js").replaceAll("\\", "/");
      const contents = readFileSync(path, "utf8")
        .replaceAll("import.meta.url", `new URL(${JSON.stringify(compiled)}, bundleUrl).href`)
        .replace(/\bimport\((?=\w)/g, "importModule(");
      return { contents, loader: "ts" };
    });
  },
};

/** The licences of the packages whose code is in the bundle. */
function notices({ inputs }) {
  const folders = Object.keys(inputs).flatMap((path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  return [...new Set(folders)].sort().map((folder) => {
    const read = (file) => readFileSync(join(ROOT, folder, file), "utf8");
    const { name, version } = JSON.parse(read("package.json"));
    const licence = readdirSync(join(ROOT, folder)).find((file) => /^licen[cs]e/i.test(file));
    if (!licence) throw new Error(`${name} has no licence file to go with the bundle`);
    return `${name} ${version}\n\n${read(licence).trim()}\n`;
  });
}

/** One byte for each character is read much faster. esbuild leaves other characters in regular expressions only. */
const inAscii = (code) =>
  code.replace(/[\u0080-\uffff]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);

export async function bundleCli() {
  const { metafile, outputFiles } = await build({
    ...COMMON,
    stdin: { contents: 'import { main } from "./cli/main.ts"; await main(argv);', resolveDir: SOURCE },
    banner: { js: '"use strict";\n(async ({ require, importModule, bundleUrl, argv }) => {' },
    footer: { js: "})" },
    plugins: [outsideModules, inlineSchema, moduleScope],
    minifyWhitespace: true,
    lineLimit: 200,
    write: false,
    metafile: true,
    preserveSymlinks: true,
  });
  rmSync(CLI_FOLDER, { recursive: true, force: true });
  mkdirSync(CLI_FOLDER);
  writeFileSync(join(CLI_FOLDER, "cli.js"), inAscii(outputFiles[0].text));
  writeFileSync(join(CLI_FOLDER, "LICENSES.txt"), notices(metafile).join("\n\n"));
}

export function cacheCli() {
  const configs = readdirSync(join(ROOT, "configs")).filter((name) => name.endsWith(".yaml"));
  const args = ["scripts/build/cache.js", ...configs.map((name) => `configs/${name}`)];
  execFileSync(process.execPath, args, { cwd: ROOT, stdio: ["ignore", "ignore", "inherit"] });
}

/** bin/ngal.js requires this, since Node takes longer to set up for its first ES module. */
export async function bundleLoader() {
  await build({
    ...COMMON,
    format: "cjs",
    entryPoints: ["src/cli/bundle.ts"],
    outfile: "dist/cli/bundle.cjs",
    define: { "import.meta.url": "moduleUrl" },
    banner: { js: '"use strict";\nconst moduleUrl = require("node:url").pathToFileURL(__filename).href;' },
  });
}

/** Takes the place of the compiled file, which nothing imports. */
export async function bundleWorker() {
  const worker = "backend/cpu/threads/worker";
  await build({ ...COMMON, entryPoints: [`src/${worker}.ts`], outfile: `dist/${worker}.js` });
}
