import { distance } from "fastest-levenshtein";

const sortedLetters = (word: string): string => [...word].sort().join("");

/** The candidate that `word` is most likely a misspelling of, if any is close. */
export function suggest(word: string, candidates: Iterable<string>): string | undefined {
  const typed = word.toLowerCase();
  let best: string | undefined;
  let least = Math.max(1, Math.floor(typed.length / 3)) + 1;
  for (const candidate of candidates) {
    const cost = costOf(typed, candidate.toLowerCase());
    if (cost < least) [best, least] = [candidate, cost];
  }
  return best;
}

function costOf(typed: string, candidate: string): number {
  if (typed === candidate) return 0;
  const [shorter, longer] = typed.length < candidate.length ? [typed, candidate] : [candidate, typed];
  if (shorter.length >= 3 && longer.startsWith(shorter)) return 1;
  if (longer.length > 100) return Infinity;
  const edits = distance(typed, candidate);
  // Two letters that changed places are the likeliest slip.
  if (edits === 2 && sortedLetters(typed) === sortedLetters(candidate)) return 0.9;
  return edits < longer.length ? edits : Infinity;
}

export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const suggestion = suggest(word, candidates);
  return suggestion === undefined ? undefined : `Did you mean "${suggestion}"?`;
}
