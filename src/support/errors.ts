/** The keys that lead to a value in a config, such as ["network", "units"]. */
export type KeyPath = readonly (string | number)[];

export interface InputErrorDetails {
  /** The setting at fault. Whoever read the config turns this into a file and a line. */
  readonly path?: KeyPath;
  /** The place within an expression. */
  readonly spot?: { readonly text: string; readonly offset: number };
  readonly hint?: string;
}

/** A config, a file or a command line that cannot be used. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly details: InputErrorDetails;

  constructor(message: string, details: InputErrorDetails = {}) {
    super(message);
    this.details = details;
  }
}

/** A computation that cannot go on. The message names the time and the cause. */
export class NumericalError extends Error {
  override readonly name = "NumericalError";
  /** What to try next, in terms of settings. */
  readonly advice: string;

  constructor(message: string, advice: string) {
    super(message);
    this.advice = advice;
  }
}
