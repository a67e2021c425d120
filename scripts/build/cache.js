// V8 caches the functions that have run, so this process validates the bundled configs first. Its output is dropped.
import { writeFileSync } from "node:fs";
import { CACHE_FILE, loadScript, runScript } from "../../dist/cli/bundle.js";

const script = loadScript();
await runScript(script, ["node", "ngal", "validate", ...process.argv.slice(2)]);
writeFileSync(CACHE_FILE, script.createCachedData());
