/** Sums over the samples of outer products. The device forms each block's, and the host adds them up in float64. */
import { ONE } from "../../graph/build.ts";
import { type Node, sizeOf } from "../../graph/node.ts";
import type { Backend, Kernel } from "../backend.ts";
import type { Product } from "../factored/separate.ts";
import { stackPanel } from "./assembler.ts";
import { centreCoordinates } from "./centre.ts";
import { type Device, download, type Tensor, type Tf } from "./device.ts";
import { createPipeline } from "./pipeline.ts";
import { addExponents, type Scaled } from "./scaled.ts";

/** For each product its exponents, one for each left entry, and then its sums; all in one tensor. */
function sumBlock(tf: Tf, outputs: readonly Tensor[]): Tensor {
  return tf.tidy(() => {
    const parts: Tensor[] = [];
    for (let at = 0; at < outputs.length; at += 3) {
      const [left, exponents, right] = outputs.slice(at, at + 3);
      parts.push(exponents, tf.matMul(left, tf.transpose(right)));
    }
    return tf.concat(parts.map((part) => tf.reshape(part, [-1])));
  });
}

/** Each result is row-major over the left factor's own axes and then the right one's. */
export function createOuterSums(
  device: Device,
  host: Backend,
  products: readonly Product<Node>[],
): Kernel<Float64Array[]> {
  // Those without a right factor share one panel.
  const plain = products.filter(({ right }) => right === ONE);
  const groups = [plain, ...products.filter(({ right }) => right !== ONE).map((one) => [one])].filter(
    ({ length }) => length > 0,
  );
  const roots = centreCoordinates(groups.flatMap((group) => [group[0].right, ...group.map(({ left }) => left)]));
  const widest = Math.max(0, ...products.map(({ right }) => sizeOf(right.axes)));
  const pipeline = createPipeline(device, host, roots, (p, values, padding) => ({
    outputs: groups.flatMap((group) => {
      const [right, ...lefts] = values.splice(0, group.length + 1);
      const joint = lefts.map(
        (left): Scaled => ({ ...left, exponent: addExponents(left.exponent, 1, right.exponent) }),
      );
      const bySample = p.broadcast(right.mantissa, { axes: right.mantissa.axes, perSample: true });
      return [...stackPanel(p, joint, padding), p.stack([bySample])];
    }),
    extraPerSample: widest,
  }));
  return {
    async run(inputs) {
      const sums = new Map(
        products.map((one) => [one, new Float64Array(sizeOf(one.left.axes) * sizeOf(one.right.axes))]),
      );
      for (const { outputs } of (await pipeline.start(inputs)).blocks) {
        const tensor = sumBlock(device.tf, outputs);
        const data = await download(device, tensor).finally(() => tensor.dispose());
        let at = 0;
        for (const group of groups) {
          let row = at;
          at += group.reduce((rows, { left }) => rows + sizeOf(left.axes), 0);
          for (const one of group) {
            const [total, width] = [sums.get(one) as Float64Array, sizeOf(one.right.axes)];
            for (let first = 0; first < total.length; first += width) {
              const scale = Math.exp(data[row++]);
              for (let k = 0; k < width; k++) total[first + k] += scale * data[at++];
            }
          }
        }
      }
      return [...sums.values()];
    },
    dispose: () => pipeline.dispose(),
  };
}
