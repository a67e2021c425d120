/** A short text can stand for a huge graph. All the expressions of one config share one allowance of work. */
import { nodesCreated } from "../graph/node.ts";
import { InputError, type InputErrorDetails } from "../support/errors.ts";
import { LIMITS } from "../support/limits.ts";

/** Work that leaves no new node behind, such as terms that cancel, is bounded too. */
const STEPS_PER_NODE = 5;

export class Budget {
  private readonly firstNode = nodesCreated();
  private steps = 0;

  /** Call before work that takes about `steps` steps and makes about as many nodes. */
  spend(steps: number, where: InputErrorDetails): void {
    this.steps += steps;
    const nodes = nodesCreated() - this.firstNode + steps;
    if (nodes <= LIMITS.expressionNodes && this.steps <= STEPS_PER_NODE * LIMITS.expressionNodes) return;
    throw new InputError(`written out, the expressions exceed the limit of ${LIMITS.expressionNodes} operations`, {
      path: where.path,
      hint: "Use fewer nested sums, lower derivatives or a lower dimension.",
    });
  }
}
