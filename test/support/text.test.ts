import { expect, it } from "vitest";
import { decodeText } from "../../src/support/decode.ts";
import { suggest } from "../../src/support/suggest.ts";

it("decodes Windows' punctuation, and ends lines in LF", () => {
  expect(decodeText(Buffer.from("a \x96 b\xd7\r\nc\rd", "latin1"))).toBe("a – b×\nc\nd");
  expect(decodeText(Buffer.from("t,π\r\n", "utf16le"))).toBe("t,π\n");
  expect(decodeText(new Uint8Array())).toBe("");
});

it.each([
  ["tpye", "type"],
  ["UNITS", "units"],
  ["regularisation", "regularization"],
  ["dim", "dimension"],
  ["y", undefined],
  ["colour", undefined],
])("suggests for %s: %s", (word, expected) => {
  expect(suggest(word, ["x", "type", "units", "dimension", "regularization"])).toBe(expected);
});
