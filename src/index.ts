export { type Snapshot, type SolveOptions, solve } from "./library.ts";
export { InputError, NumericalError } from "./support/errors.ts";
