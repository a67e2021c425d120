import { encode } from "fast-png";

/** `pixels` are indices into `palette`, row by row from the top. */
export function encodePng(pixels: Uint8Array, width: number, palette: number[][]): Buffer {
  return Buffer.from(encode({ width, height: pixels.length / width, data: pixels, channels: 1, palette }));
}
