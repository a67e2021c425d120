/** Turns whatever ended a command into a message and an exit status. */
import { getSystemErrorMap } from "node:util";
import { STOP_STATUS, Stopped } from "../run/stop.ts";
import { InputError, NumericalError } from "../support/errors.ts";

export interface Failure {
  readonly message: string;
  readonly status: number;
}

type SystemError = NodeJS.ErrnoException & { resume?: string };

const lines = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join("\n");

function describeSystemError({ errno, code, path, message, resume }: SystemError): string {
  const cause = getSystemErrorMap().get(errno ?? 0)?.[1] ?? (code === "EDQUOT" ? "disk quota exceeded" : message);
  return lines(`error: ${path ? `${path}: ` : ""}${cause}`, resume && `Once that is put right, go on with: ${resume}`);
}

export function describeFailure(error: unknown): Failure {
  if (error instanceof Stopped) return { message: error.message, status: STOP_STATUS[error.cause] };
  if (error instanceof NumericalError) return { message: lines(`error: ${error.message}`, error.advice), status: 1 };
  if (error instanceof InputError) {
    const { hint } = error.details;
    return { message: lines(`error: ${error.message}`, hint && !error.message.includes(hint) && hint), status: 2 };
  }
  if (error instanceof Error && "syscall" in error)
    return { message: describeSystemError(error as SystemError), status: 1 };
  const cause = error instanceof Error ? error.message : String(error);
  return {
    message: lines(`error: ${cause}`, "Run the command again with --debug to see where this arose."),
    status: 1,
  };
}
