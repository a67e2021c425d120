// Preloaded into a measured process: writes its peak resident bytes to descriptor 3 as it exits.
const { readFileSync, writeSync } = require("node:fs");

function peakKibibytes() {
  if (process.platform !== "linux") return process.resourceUsage().maxRSS;
  // Here maxRSS would start from the parent's size.
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]);
}

if (require("node:worker_threads").isMainThread) process.on("exit", () => writeSync(3, `${1024 * peakKibibytes()}`));
