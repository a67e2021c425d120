/** Wall time by phase, carried over from before a resume. */
export class Stopwatch {
  readonly #seconds: Record<string, number>;
  #phase = "setup";
  #since = performance.now();

  constructor(earlier: Readonly<Record<string, number>> = {}) {
    const { total: _, ...phases } = earlier;
    this.#seconds = phases;
  }

  enter(phase: string): void {
    const now = performance.now();
    this.#seconds[this.#phase] = (this.#seconds[this.#phase] ?? 0) + (now - this.#since) / 1000;
    this.#phase = phase;
    this.#since = now;
  }

  read(): Record<string, number> {
    this.enter(this.#phase);
    const phases = Object.entries(this.#seconds);
    phases.push(["total", phases.reduce((total, [, seconds]) => total + seconds, 0)]);
    return Object.fromEntries(phases.map(([phase, seconds]) => [phase, Number(seconds.toFixed(3))]));
  }
}
