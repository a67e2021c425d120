/** Values whose first axis runs over the members of a batch. */
import { type Axis, sizeOf } from "../../../graph/node.ts";
import type { Program } from "../program.ts";
import { shapeOf, type Value } from "../value.ts";

/** Its name sorts before that of any axis of a graph. */
export const memberAxis = (size: number): Axis => ({ name: " member", size });

/** Up to so many stretches are sliced and joined: WebAssembly's gather takes one number at a time. */
const MOST_SLICES = 3;

function stretchesOf(positions: readonly number[]): { start: number; length: number }[] {
  const stretches: { start: number; length: number }[] = [];
  for (const position of positions) {
    const last = stretches.at(-1);
    if (last && last.start + last.length === position) last.length++;
    else stretches.push({ start: position, length: 1 });
  }
  return stretches;
}

/** The batch of the members at these positions. */
export function select(p: Program, batch: Value, positions: readonly number[]): Value {
  const [{ size }, ...axes] = batch.axes;
  const stretches = stretchesOf(positions);
  if (stretches.length === 1 && positions.length === size) return batch;
  const layout = { axes: [memberAxis(positions.length), ...axes], perSample: batch.perSample };
  return p.emit({ op: "rearrange", key: `select ${positions}` }, [batch], layout, ({ tf }, [x]) =>
    tf.tidy(() => {
      if (stretches.length > MOST_SLICES) return tf.gather(x, tf.tensor1d([...positions], "int32"));
      const slices = stretches.map(({ start, length }) => tf.slice(x, [start], [length]));
      return slices.length === 1 ? slices[0] : tf.concat(slices);
    }),
  );
}

/** The batch of some values of one layout. */
export function join(p: Program, members: readonly Value[]): Value {
  return p.reshaped(p.stack(members), [memberAxis(members.length), ...members[0].axes]);
}

/** The batch of the tensors over `axes` that begin at these offsets of the shared numbers. */
export function sharedBatch(p: Program, offsets: readonly number[], axes: readonly Axis[]): Value {
  const layout = { axes: [memberAxis(offsets.length), ...axes], perSample: false };
  const size = sizeOf(axes);
  const indices = Int32Array.from(
    { length: offsets.length * size },
    (_, k) => offsets[Math.floor(k / size)] + (k % size),
  );
  return p.emit({ op: "rearrange", key: `shared ${offsets}` }, [], layout, ({ tf, shared }) =>
    tf.tidy(() => tf.reshape(tf.gather(shared, tf.tensor1d(indices, "int32")), shapeOf(layout, 1))),
  );
}

/** The batch of these rows of the block. */
export function rowBatch(p: Program, rows: readonly number[]): Value {
  const layout = { axes: [memberAxis(rows.length)], perSample: true };
  return p.emit({ op: "rearrange", key: `rows ${rows}` }, [], layout, ({ tf, block }) =>
    tf.tidy(() => tf.gather(block, tf.tensor1d([...rows], "int32"))),
  );
}
