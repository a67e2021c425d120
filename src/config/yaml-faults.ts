/** What went wrong in a YAML text, in terms of what people type. */
import type { YAMLError } from "yaml";

export class YamlFault extends Error {
  readonly offset: number;
  readonly hint: string | undefined;

  constructor(message: string, offset: number, hint?: string) {
    super(message);
    this.offset = offset;
    this.hint = hint;
  }
}

export const QUOTE_HINT =
  'Inside YAML\'s [ ] or { }, quote whatever holds commas or square brackets: "x[1]", "diff(u, x)".';

export function diagnose(error: YAMLError, text: string): YamlFault {
  const [offset] = error.pos;
  const start = text.slice(0, offset).lastIndexOf("\n") + 1;
  const [line] = text.slice(start).split("\n", 1);
  const fence = text.search(/^```/m);
  if (fence >= 0) return new YamlFault("a Markdown code fence is not part of a config", fence, "Remove the ``` lines.");
  if (error.code === "TAB_AS_INDENT" || /^ *\t/.test(line)) {
    return new YamlFault("a tab is used as indentation", offset, "YAML indents with spaces only.");
  }
  if (error.code === "RESOURCE_EXHAUSTION") return new YamlFault("nested far too deeply", offset);
  if (error.code === "MULTIPLE_DOCS") {
    return new YamlFault("the file holds more than one YAML document", offset, "Remove this ---, or use variants.");
  }
  if (text[offset] === "[" && /[\p{L}\d_]/u.test(text[offset - 1] ?? "")) {
    return new YamlFault("YAML takes this square bracket for the start of a list", offset, QUOTE_HINT);
  }
  return new YamlFault(`this is not valid YAML: ${error.message}`, offset, hintFor(error, line));
}

function hintFor({ code, message }: YAMLError, line: string): string | undefined {
  if (/^\s*[\w.]+ *=/.test(line)) return "Write key: value, with a colon.";
  if (/^\s*\w+:\S/.test(line)) return "A colon needs a space after it.";
  if (/: +- /.test(line)) return "YAML takes a minus and a space for a list: write -u, not - u, or quote the value.";
  if (/: +\[.*\] *[^\s,#}\]]/.test(line)) return "YAML takes a leading [ for a list: group with round brackets.";
  if (/: +\|.*\|/.test(line)) return "Write abs(e) for an absolute value.";
  if (/^Flow |flow collection/i.test(message)) return "Check that each [ or { is closed, here and on the line before.";
  if (/INDENT|IMPLICIT_KEY|MISSING_CHAR/.test(code)) {
    return "Check the indentation here and on the lines around, and that each key has a colon and a space after it.";
  }
  return undefined;
}
