#!/usr/bin/env node
import { loadScript, runScript } from "../dist/cli/bundle.js";

await runScript(loadScript(), process.argv);
