/** Expanding a polynomial can take exponential time and memory, so the work is counted. */

/** The closed form does not exist, or is too large to be worth it. */
export class Intractable extends Error {}

/** In units of one term copied or looked at: a few seconds in all. */
const MOST_WORK = 6_000_000;

export class Budget {
  private spent = 0;

  spend(work: number): void {
    this.spent += work;
    if (this.spent > MOST_WORK) throw new Intractable("the expansion is too large");
  }
}

export function unlessIntractable<Result>(attempt: (budget: Budget) => Result): Result | undefined {
  try {
    return attempt(new Budget());
  } catch (error) {
    if (error instanceof Intractable) return undefined;
    throw error;
  }
}
