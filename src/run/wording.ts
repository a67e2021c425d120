/** Numbers as people read them in messages. */

export const shortError = (value: number): string => value.toExponential(1);

export const shortTime = (t: number): string => String(Number(t.toPrecision(6)));

export function counted(count: number, noun: string): string {
  const digits = String(count).replace(/\B(?=(\d{3})+$)/g, ",");
  return `${digits} ${noun}${count === 1 ? "" : "s"}`;
}

export function duration(seconds: number): string {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  if (seconds < 100) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 100 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function say(message: string): void {
  process.stderr.write(`${message}\n`);
}
