import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";
import { mixText } from "../support/hash.ts";
import { normalFrom, normalsFrom, uniformFrom, uniformsFrom } from "./ziggurat.ts";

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
  return {
    uniform: () => uniformFrom(generator),
    normal: () => normalFrom(generator),
    uniforms: (count) => uniformsFrom(generator, count),
    normals: (count) => normalsFrom(generator, count),
  };
}
