/** Parsing YAML costs far more than lexing it, so a text that is too big or too deep is turned away by the lexer. */
import { CST, Lexer } from "yaml";
import { LIMITS } from "../support/limits.ts";
import { YamlFault } from "./yaml-faults.ts";

/** A config needs fewer than ten levels. */
export const DEEPEST_NESTING = 32;

/** Keys, values and punctuation. */
const MOST_TOKENS = LIMITS.configBytes / 20;

export const tooDeep = (offset: number): YamlFault =>
  new YamlFault(`nested deeper than the limit of ${DEEPEST_NESTING}`, offset);

export function checkSize(text: string): void {
  let [offset, tokens, brackets] = [0, 0, 0];
  for (const token of new Lexer().lex(text)) {
    if (token === CST.SCALAR || token === CST.DOCUMENT || token === CST.FLOW_END) continue;
    if (token === "[" || token === "{") brackets++;
    if (token === "]" || token === "}") brackets--;
    if (brackets > DEEPEST_NESTING) throw tooDeep(offset);
    if (brackets < -DEEPEST_NESTING) throw new YamlFault("this closes a bracket that was never opened", offset);
    if (!/^[\s#]/.test(token) && ++tokens > MOST_TOKENS) {
      throw new YamlFault(`the config exceeds the limit of ${MOST_TOKENS} keys, values and punctuation marks`, offset);
    }
    offset += token.length;
  }
}
