// What follows tsc in a build. All of it is there to shorten start-up.
import { bundleCli, bundleWorker } from "./build/bundle.js";
import { compileSchema } from "./build/schema.js";

await Promise.all([compileSchema(), bundleCli(), bundleWorker()]);
