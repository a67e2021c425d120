/** What the value of a setting may depend on. */
import type { Node } from "../graph/node.ts";
import { isIntegral } from "./integrals.ts";
import { faultAt, freeNames, type Syntax } from "./syntax.ts";

/** Nothing; t and x; those and the fields; t, x and integrals; or all of these. */
export type Dependence = "constant" | "space-time" | "fields" | "coefficient" | "equation";

/** `parts` are all the nodes of the graph that `syntax` gave. */
export function checkDependence(parts: readonly Node[], syntax: Syntax, dependence: Dependence): void {
  for (const part of parts) {
    if (part.op === "constant" && !Number.isFinite(part.value)) {
      throw faultAt(syntax.place, "a number in this expression overflows");
    }
    if (!("name" in part) || dependence === "equation") continue;
    if (isIntegral(part) && dependence !== "coefficient") {
      const hint = "It can stand in rhs, drift, diffusion and velocity, and in the definitions that they use.";
      throw faultAt(syntax.place, "integral(e) cannot be used here", hint);
    }
    const { place } = blame(syntax, part.name);
    if (dependence === "constant") {
      throw faultAt(place, `this must be a constant, but it depends on ${part.op === "column" ? "x" : part.name}`);
    }
    if (part.op === "field" && dependence !== "fields") {
      const hint = "Only rhs may use the solution; state a nonlinear equation in that form.";
      throw faultAt(place, `this may depend on t and x, but not on ${part.name}`, hint);
    }
  }
}

/** The use of a leaf's name, or the whole expression where it came in through a definition. */
function blame(syntax: Syntax, leaf: string): Syntax {
  const names = freeNames(syntax);
  return names.get(leaf) ?? names.get(leaf.replace(/^x\d+$/, "x").replace(/_(re|im)$/, "")) ?? syntax;
}
