#!/usr/bin/env node
import module from "node:module";

// From Node 22.8 on. It applies only to what is imported afterwards.
module.enableCompileCache?.();

const { main } = await import("../dist/bundle/main.js");
await main(process.argv);
