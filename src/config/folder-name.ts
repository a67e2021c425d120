import { mixText } from "../support/hash.ts";

/** File systems allow 255 bytes, and a character may take four. */
const LONGEST = 60;

/** A name as one harmless folder name: no separators, no leading dot or dash, nothing that a shell reads. */
export function folderName(name: string): string {
  const plain = name.normalize("NFC").replace(/[^\p{L}\p{M}\p{N}_.+=-]+/gu, "-");
  const characters = [...plain.replace(/^[.-]+/, "")];
  // Names that differ only at their ends, as those of variants do, must still get folders of their own.
  const digest = characters.length > LONGEST ? `-${(mixText(0, name) >>> 0).toString(36)}` : "";
  const head = characters.slice(0, LONGEST).join("");
  return (head.replace(/[.-]+$/, "") || "run") + digest;
}
