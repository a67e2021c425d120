#!/usr/bin/env node
const { loadScript, runScript } = require("../dist/cli/bundle.cjs");

runScript(loadScript(), process.argv);
