import { below, type Code, int, plus, unsigned, type ValueType } from "./instructions.ts";

/** A local variable. As code, it reads the variable. */
export type Local = readonly [0x20, Code];

const [LOOP, IF, END, BRANCH_IF, NO_RESULT] = [0x03, 0x04, 0x0b, 0x0d, 0x40];

const assignment = (local: Local, value: Code): Code => [value, 0x21, local[1]];

/** One WebAssembly function, written statement by statement. */
export class Routine {
  readonly parameterTypes: readonly ValueType[];
  readonly resultTypes: readonly ValueType[];
  readonly parameters: readonly Local[];
  readonly localTypes: ValueType[] = [];
  readonly statements: Code[] = [];

  constructor(parameterTypes: readonly ValueType[], resultTypes: readonly ValueType[] = []) {
    this.parameterTypes = parameterTypes;
    this.resultTypes = resultTypes;
    this.parameters = parameterTypes.map((_, index) => [0x20, unsigned(index)]);
  }

  emit(code: Code): void {
    this.statements.push(code);
  }

  /** A place in the code that can be filled later. */
  placeholder(): Code[] {
    const statements: Code[] = [];
    this.emit(statements);
    return statements;
  }

  local(type: ValueType, initial: Code, place: Code[] = this.statements): Local {
    const local: Local = [0x20, unsigned(this.parameterTypes.length + this.localTypes.length)];
    this.localTypes.push(type);
    place.push(assignment(local, initial));
    return local;
  }

  assign(local: Local, value: Code): void {
    this.emit(assignment(local, value));
  }

  advance(local: Local, step: number): void {
    this.assign(local, plus(local, int(step)));
  }

  when(condition: Code, body: () => void): void {
    this.emit([condition, IF, NO_RESULT]);
    body();
    this.emit(END);
  }

  /** Counts from `start` while below `end`. The test comes last, so the body runs at least once. */
  loop(start: Code, end: Code, step: number, body: (counter: Local) => void): void {
    const counter = this.local("i32", start);
    this.emit([LOOP, NO_RESULT]);
    body(counter);
    this.advance(counter, step);
    this.emit([below(counter, end), BRANCH_IF, 0, END]);
  }
}
