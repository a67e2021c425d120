// V8 caches the functions that have run, so this process validates the bundled configs and solves two short problems first.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import v8 from "node:v8";
import { CACHE_FILE, loadScript, runScript } from "../../dist/cli/bundle.js";

// A run sets flags, and V8 refuses a cache that was made under other flags than it starts with.
v8.setFlagsFromString = () => {};
const script = loadScript();
const ngal = (...words) => runScript(script, ["node", "ngal", ...words]);
await ngal("validate", ...process.argv.slice(2));
const out = mkdtempSync(join(tmpdir(), "ngal-"));
const status = process.exitCode;
try {
  const brief = ["--set", "time.end=0.3", "--set", "output.every=0.1", "--set", "reference.type=none"];
  const plain = ["--backend", "cpu", "--threads", "1", "--quiet", "--force", "--out", out];
  await ngal("run", "configs/examples/burgers.yaml", ...brief, ...plain);
  await ngal("run", "configs/kdv.yaml", "--set", "time.end=0.05", "--set", "fit.replicates=1", ...plain);
} finally {
  rmSync(out, { recursive: true, force: true });
  // Only the cache is wanted of these runs.
  process.exitCode = status;
}
writeFileSync(CACHE_FILE, script.createCachedData());
