/** The backend that all TensorFlow.js devices share. */
import type { Backend } from "../backend.ts";
import { createAssembler } from "./assembler.ts";
import type { Device } from "./device.ts";
import { createEvaluator } from "./evaluator.ts";

/** `host` does the float64 work: what does not vary by sample, and the linear solves. The result owns both. */
export function createTfjsBackend(device: Device, host: Backend): Backend {
  return {
    name: device.name,
    device: device.description,
    epsilon: 2 ** -23,
    host,
    needsFreshProcess: device.needsFreshProcess,
    evaluator: (outputs) => createEvaluator(device, host, outputs),
    assembler: (system) => createAssembler(device, host, system),
    factor: (matrix, shift) => host.factor(matrix, shift),
    async dispose(): Promise<void> {
      device.close();
      await host.dispose();
    },
  };
}
