/** Text as editors and spreadsheets save it. */
import { Buffer, isUtf8 } from "node:buffer";

/** Where Windows' Western code page differs from Latin-1: 0x80 to 0x9f. Node's decoder for it varies by version. */
const WINDOWS_1252 = "€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ";

/** Reads UTF-8, UTF-16 or Latin-1. The result has no byte-order mark, and its lines end in LF. */
export function decodeText(bytes: Uint8Array): string {
  return normalizeText(decode(bytes));
}

/** What to tell people where the encoding had to be guessed: no file says which legacy code page it is in. */
export function encodingGuess(bytes: Uint8Array): string | undefined {
  if (utf16Encoding(bytes) || isUtf8(bytes)) return undefined;
  const lines = Buffer.from(bytes).toString("latin1").split("\n");
  const line = 1 + lines.findIndex((text) => !isUtf8(Buffer.from(text, "latin1")));
  return `line ${line} is not UTF-8, and was read as Windows-1252; if its text comes out wrong, save the file as UTF-8`;
}

export function normalizeText(text: string): string {
  return text.replace(/^\ufeff+/, "").replace(/\r\r?\n|\r/g, "\n");
}

function decode(bytes: Uint8Array): string {
  const wide = utf16Encoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  if (isUtf8(bytes)) return new TextDecoder().decode(bytes);
  // Line by line, since a UTF-8 file may have had one comment added by an older editor.
  const lines = Buffer.from(bytes).toString("latin1").split("\n");
  return lines.map(decodeLine).join("\n");
}

function decodeLine(latin1: string): string {
  const bytes = Buffer.from(latin1, "latin1");
  if (isUtf8(bytes)) return bytes.toString();
  return latin1.replace(/^ï»¿/, "").replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
}

/** By the byte-order mark or, without one, by the zero byte of a first character in ASCII. */
function utf16Encoding([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return undefined;
}
