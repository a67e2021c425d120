/** Readers for the values of command-line options. */
import { InvalidArgumentError } from "commander";

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    const value = /^\s*\d+\s*$/.test(text) ? Number(text) : Number.NaN;
    if (Number.isSafeInteger(value) && value >= least) return value;
    throw new InvalidArgumentError(`Give a whole number, ${least} or more.`);
  };
}

export const wholeNumbers = (text: string): number[] => text.split(",").map(wholeNumber(0));

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function path(text: string): string {
  if (text === "") throw new InvalidArgumentError("The path is empty.");
  return text;
}

const AMOUNT = String.raw`(\d+(?:\.\d+)?|\.\d+)`;
const WITH_UNITS = new RegExp(`^(?:${AMOUNT}d)?(?:${AMOUNT}h)?(?:${AMOUNT}m(?:in)?)?(?:${AMOUNT}s)?$`);
const AS_CLOCK = /^(?:(\d+)-)?(\d+):([0-5]\d):([0-5]\d)$/;
const UNIT_SECONDS = [86_400, 3600, 60, 1];

/** Seconds from `90`, `45m`, `1h30m`, or a scheduler's `1-12:00:00`. */
export function duration(text: string): number {
  const compact = text.replaceAll(" ", "").toLowerCase();
  const match = AS_CLOCK.exec(compact) ?? WITH_UNITS.exec(/^[\d.]+$/.test(compact) ? `${compact}s` : compact);
  const seconds = UNIT_SECONDS.reduce((total, unit, i) => total + unit * Number(match?.[i + 1] ?? 0), 0);
  if (seconds > 0) return seconds;
  throw new InvalidArgumentError("Give a positive time such as 90 (seconds), 45m, 1h30m or 12:00:00.");
}

export function realNumber(text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError("Give a number, such as 0.5.");
}
