import { inspect } from "node:util";
import { CommanderError } from "commander";
import { say } from "../run/wording.ts";
import { describeFailure } from "./failure.ts";
import { createProgram } from "./program.ts";

export async function main(argv: readonly string[]): Promise<void> {
  const program = createProgram();
  const fail = (error: unknown): void => {
    const { message, status } = describeFailure(error);
    say(message);
    if (program.opts().debug) say(inspect(error));
    process.exitCode = status;
  };
  // A reader that has had enough, such as `head`, is no error; nor is a log that can no longer be written.
  process.stdout.on("error", (error) => error.code === "EPIPE" || fail(error));
  process.stderr.on("error", () => {});
  process.on("uncaughtException", (error) => {
    fail(error);
    process.exit();
  });
  // With all work and writing done, Node would go on to free its heap page by page.
  let hasEnded = false;
  process.once("beforeExit", () => {
    if (!hasEnded) fail(new Error("the command stalled before its end"));
    process.exit();
  });
  try {
    await program.parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
    else fail(error);
  }
  hasEnded = true;
}
