// What follows tsc in a build. All of it is there to shorten start-up.
import { bundleCli, bundleWorker, cacheCli } from "./build/bundle.js";
import { compileSchema } from "./build/schema.js";

compileSchema();
await Promise.all([bundleCli(), bundleWorker()]);
cacheCli();
