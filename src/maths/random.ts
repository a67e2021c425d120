import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";
import { mixText } from "../support/hash.ts";

export interface Random {
  /** In the open interval (0, 1). */
  uniform(): number;
  normal(): number;
  uniforms(count: number): Float64Array;
  normals(count: number): Float64Array;
}

/**
 * The stream that a seed gives to one purpose, such as ("samples", step). Streams are named instead of continued,
 * so a checkpoint holds no generator state and one part's draws never shift another's.
 */
export function randomStream(seed: number, ...purpose: (string | number)[]): Random {
  const name = [seed, ...purpose].join("/");
  const generator = xoroshiro128plusFromState([1, 2, 3, 4].map((word) => mixText(word, name)));
  const uniform = (): number => ((generator.next() >>> 0) + 0.5) * 2 ** -32;

  // Marsaglia's polar method makes two at a time.
  const normals = (count: number): Float64Array => {
    const values = new Float64Array(count + (count % 2));
    for (let k = 0; k < count; ) {
      const a = 2 * uniform() - 1;
      const b = 2 * uniform() - 1;
      const radius = a * a + b * b;
      if (radius >= 1) continue;
      const stretch = Math.sqrt((-2 * Math.log(radius)) / radius);
      values[k++] = a * stretch;
      values[k++] = b * stretch;
    }
    return values.subarray(0, count);
  };

  return {
    uniform,
    normals,
    normal: () => normals(1)[0],
    uniforms(count) {
      const values = new Float64Array(count);
      for (let k = 0; k < count; k++) values[k] = uniform();
      return values;
    },
  };
}
