// Preloaded into a measured process: writes its peak memory and processor time to descriptor 3 as it exits.
const { readFileSync, writeSync } = require("node:fs");

function peakKibibytes() {
  if (process.platform !== "linux") return process.resourceUsage().maxRSS;
  // Here maxRSS would start from the parent's size.
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]);
}

function report() {
  const { user, system } = process.cpuUsage();
  writeSync(
    3,
    JSON.stringify({ peakMegabytes: (1024 * peakKibibytes()) / 1e6, processorSeconds: (user + system) / 1e6 }),
  );
}

if (require("node:worker_threads").isMainThread) process.on("exit", report);
