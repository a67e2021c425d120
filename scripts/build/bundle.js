// Node takes longer to find and link hundreds of small modules than to run them, so the CLI starts from a bundle.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const SOURCE = join(ROOT, "src");
const CLI_FOLDER = "dist/bundle";

/** Heavy or native, and loaded only by the commands that need them. */
const EXTERNAL = ["@resvg/resvg-js", "@tensorflow/*", "koffi", "vega", "vega-lite", "webgpu"];

/** Bundled CommonJS packages ask for Node's own modules with `require`. */
const REQUIRE =
  'import { createRequire as requireAt } from "node:module";\nconst require = requireAt(import.meta.url);';

/** A bundled module keeps the URL of its compiled file in dist/, and so finds the same files from there. */
function keepModuleUrls(outdir) {
  const load = ({ path }) => {
    if (!path.startsWith(SOURCE)) return undefined;
    const compiled = join(ROOT, "dist", relative(SOURCE, path)).replace(/\.ts$/, ".js");
    const fromBundle = JSON.stringify(relative(join(ROOT, outdir), compiled).replaceAll("\\", "/"));
    const contents = readFileSync(path, "utf8").replaceAll("import.meta.url", `new URL(${fromBundle}, $&).href`);
    return { contents, loader: "ts" };
  };
  return { name: "keep-module-urls", setup: (bundler) => bundler.onLoad({ filter: /\.ts$/ }, load) };
}

function bundle(entry, outdir, options = {}) {
  return build({
    absWorkingDir: ROOT,
    entryPoints: [entry],
    outdir,
    bundle: true,
    platform: "node",
    target: "node20",
    format: "esm",
    external: EXTERNAL,
    plugins: [keepModuleUrls(outdir)],
    ...options,
  });
}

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

export async function bundleCli() {
  const options = { splitting: true, metafile: true, preserveSymlinks: true, banner: { js: REQUIRE } };
  const { metafile } = await bundle("src/cli/main.ts", CLI_FOLDER, options);
  writeFileSync(join(ROOT, CLI_FOLDER, "LICENSES.txt"), notices(metafile).join("\n\n"));
}

/** Takes the place of the compiled file, which nothing imports. */
export async function bundleWorker() {
  const entry = "backend/cpu/threads/worker.ts";
  await bundle(`src/${entry}`, `dist/${dirname(entry)}`);
}
