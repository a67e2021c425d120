/** Problems with known solutions, most of which one Gaussian holds exactly. */
import { CIRCLE, normal } from "./harness.ts";

/** Its centre and width both change, and the equation depends on the time. */
export const PACKET = {
  drift: "cos(2*t) - x",
  diffusion: 0.5,
  define: { m: "(cos(2*t) + 2*sin(2*t))/5 + exp(-t)", v: "0.5 - 0.2*exp(-2*t)" },
  initial: normal(1.2, 0.3),
  exact: "exp(-(x - m)^2/(2*v))/sqrt(2*pi*v)",
};

export const HEAT = { domain: CIRCLE, rhs: "diff(u, x, 2)", exact: "exp(-t)*sin(x)" };

/** The smallest method that holds a packet. */
export const ONE_UNIT = { network: { units: 1 }, sampler: { samples: 100 }, fit: { tolerance: 1e-12, replicates: 1 } };
