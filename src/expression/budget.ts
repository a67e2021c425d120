/** A short text can stand for a huge graph. All the expressions of one config share one allowance of work. */
import { nodesCreated } from "../graph/node.ts";
import { InputError, type InputErrorDetails } from "../support/errors.ts";
import { LIMITS } from "../support/limits.ts";

/** Work that leaves no new node behind, such as terms that cancel, is bounded too. */
const MOST_STEPS = 2 * LIMITS.expressionNodes;

export class Budget {
  private readonly firstNode = nodesCreated();
  private steps = 0;

  /** Call before work that takes about `steps` steps and makes about as many nodes. */
  spend(steps: number, where: InputErrorDetails): void {
    this.steps += steps;
    if (this.steps > MOST_STEPS || nodesCreated() - this.firstNode + steps > LIMITS.expressionNodes) refuse(where);
  }

  /** Refuses at once what is sure to be refused later. */
  foresee(steps: number, where: InputErrorDetails): void {
    if (steps > MOST_STEPS) refuse(where);
  }
}

function refuse({ path }: InputErrorDetails): never {
  throw new InputError(`written out, the expressions exceed the limit of ${LIMITS.expressionNodes} operations`, {
    path,
    hint: "Use fewer nested sums, lower derivatives or a lower dimension.",
  });
}
