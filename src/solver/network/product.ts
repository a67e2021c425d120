/** Tells whether diagonal Gaussians are the product of one line of units for each axis, as those of a lattice are. */
import type { Problem } from "../../problem/problem.ts";
import { boundaryPenalty } from "../boundary/boundary.ts";
import type { NetworkChoice } from "../method.ts";
import type { Sized } from "./network.ts";

/** Whether the network, with its boundary, is a sum of products over the axes on a domain that is a product too. */
export function separates(problem: Problem, network: NetworkChoice): boolean {
  const { domain, dimension } = problem;
  const isBox = dimension > 1 && domain.bounds && !domain.inside;
  return (
    Boolean(isBox && network.frozen && network.covariance === "diagonal") && !boundaryPenalty(problem, network.boundary)
  );
}

/** The line along each axis, with no coefficients. The units must run fastest along the first axis. */
export function linesOf({ fields, dimension: d }: Problem, { units, theta }: Sized): Sized[] | undefined {
  const blockAt = (b: number): Float64Array => theta.subarray(b * units, (b + 1) * units);
  const lines: Sized[] = [];
  let stride = 1;
  for (let i = 0; i < d; i++) {
    const own = [fields.length + i, fields.length + d + i];
    const centres = blockAt(own[1]);
    let count = 1;
    while (count * stride < units && centres[count * stride] !== centres[0]) count++;
    const line = new Float64Array((fields.length + 2 * d) * count);
    for (const b of own) {
      const block = blockAt(b);
      for (let k = 0; k < count; k++) line[b * count + k] = block[k * stride];
      for (let k = 0; k < units; k++) {
        if (block[k] !== line[b * count + (Math.floor(k / stride) % count)]) return undefined;
      }
    }
    lines.push({ units: count, theta: line });
    stride *= count;
  }
  return stride === units ? lines : undefined;
}
