// What follows tsc in a build. All of it is there to shorten start-up.
import { bundleCli, bundleLoader, bundleWorker, cacheCli } from "./build/bundle.js";
import { compileSchema } from "./build/schema.js";

compileSchema();
await Promise.all([bundleCli(), bundleLoader(), bundleWorker()]);
cacheCli();
