const LONGEST = 60;

/** A name as one harmless folder name: no separators, no leading dot or dash, nothing that a shell or Windows reads. */
export function folderName(name: string): string {
  const plain = name.normalize("NFC").replace(/[^\p{L}\p{M}\p{N}_.+=-]+/gu, "-");
  const trimmed = [...plain.replace(/^[.-]+/, "")].slice(0, LONGEST).join("");
  return trimmed.replace(/[.-]+$/, "") || "run";
}
