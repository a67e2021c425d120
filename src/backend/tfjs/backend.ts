/** The backend that all TensorFlow.js devices share. */
import { type Backend, SINGLE_EPSILON } from "../backend.ts";
import { createAssembler } from "./assembler.ts";
import type { Device } from "./device.ts";
import { createEvaluator } from "./evaluator.ts";
import { createLinearizer } from "./linearizer.ts";

/** `host` does the float64 work: what does not vary by sample, and the linear solves. The result owns both. */
export function createTfjsBackend(device: Device, host: Backend): Backend {
  return {
    name: device.name,
    device: device.description,
    epsilon: SINGLE_EPSILON,
    host,
    needsFreshProcess: device.needsFreshProcess,
    evaluator: (outputs) => createEvaluator(device, host, outputs),
    assembler: (system) => createAssembler(device, host, system),
    projector: (system) => createAssembler(device, host, system),
    inverseBlock: (matrix, shift, indices) => host.inverseBlock(matrix, shift, indices),
    precondition: (matrix, shift, cells) => host.precondition(matrix, shift, cells),
    sparseSum: () => host.sparseSum(),
    linearizer: (system) => createLinearizer(device, host, system),
    addProduct: (into, a, b, options) => host.addProduct(into, a, b, options),
    factorBand: (band, shift) => host.factorBand(band, shift),
    factor: (matrix, shift) => host.factor(matrix, shift),
    async dispose(): Promise<void> {
      device.close();
      await host.dispose();
    },
  };
}
