import { availableParallelism } from "node:os";
import { expect, test } from "vitest";
import { addressesAllowed, availableThreads, threadsAllowed } from "../../../src/backend/cpu/allowance.ts";

const allowed = (environment, files = {}) =>
  threadsAllowed({ processors: 16, environment, readFile: (path) => files[path] });

test.each([
  [{}, 16],
  [{ SLURM_CPUS_PER_TASK: "4", SLURM_CPUS_ON_NODE: "12" }, 4],
  [{ SLURM_CPUS_ON_NODE: "12" }, 12],
  [{ SLURM_CPUS_PER_TASK: "64" }, 16],
  [{ NCPUS: "3" }, 3],
  [{ NSLOTS: "2", LSB_DJOB_NUMPROC: "6" }, 2],
  [{ SLURM_CPUS_PER_TASK: "", NCPUS: "many", NSLOTS: "0", LSB_DJOB_NUMPROC: "-1" }, 16],
])("the environment %j allows %i", (environment, threads) => {
  expect(allowed(environment)).toBe(threads);
});

test.each([
  ["max 100000\n", "max 100000\n", 16],
  ["250000 100000\n", "max 100000\n", 2],
  ["800000 100000\n", "300000 100000\n", 3],
  ["10000 100000\n", undefined, 1],
])("a control group with %j under %j allows %i", (own, parent, threads) => {
  const files = {
    "/proc/self/cgroup": "0::/jobs/7\n",
    "/sys/fs/cgroup/jobs/7/cpu.max": own,
    "/sys/fs/cgroup/jobs/cpu.max": parent,
  };
  expect(allowed({}, files)).toBe(threads);
});

test.each([
  ["400000\n", 4],
  ["-1\n", 16],
])("a container's version 1 quota of %j allows %i", (quota, threads) => {
  const files = {
    "/proc/self/cgroup": "5:cpuset:/\n4:cpu,cpuacct:/docker/abc\n",
    "/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us": quota,
    "/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us": "100000\n",
  };
  expect(allowed({}, files)).toBe(threads);
});

test("this process is allowed between one thread and its processors", () => {
  expect(availableThreads()).toBeGreaterThanOrEqual(1);
  expect(availableThreads()).toBeLessThanOrEqual(availableParallelism());
});

test.each([
  ["Max stack size  8388608  unlimited  bytes\nMax address space  8192000000  unlimited  bytes\n", 8_192_000_000],
  ["Max address space  unlimited  unlimited  bytes\n", Infinity],
  [undefined, Infinity],
])("the limits %j allow %d addresses", (limits, bytes) => {
  expect(addressesAllowed(() => limits)).toBe(bytes);
});
