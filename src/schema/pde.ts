/** The sections that say what to solve. */
import { type Static, Type } from "@sinclair/typebox";
import { LIMITS } from "../support/limits.ts";
import { boundary, domain } from "./domain.ts";
import { constantVector, expression, expressionVector, flag, mapping, named, real, whole } from "./parts.ts";

const { Optional } = Type;

const gaussian = mapping("A weight times a normal density with independent coordinates.", {
  weight: real("The Gaussian's integral over all space.", { default: 1 }),
  mean: constantVector("The Gaussian's centre."),
  variance: constantVector("The Gaussian's variance along each coordinate."),
});

const mixture = mapping("A sum of Gaussians, or a density fitted to samples.", {
  gaussians: Optional(Type.Array(gaussian, { minItems: 1, description: "A sum of weighted normal densities." })),
  samples: Optional(
    Type.String({ description: "A table of points, relative to the config. A density is fitted to its rows." }),
  ),
});

const initial = Type.Unsafe<string | number | Static<typeof mixture>>({
  ...mixture,
  type: ["string", "number", "object"],
  format: "expression",
  description: "The solution at the start: an expression in x, gaussians or samples. Default: exact at the start.",
});

const terminal = Type.Unsafe<Static<typeof initial>>({
  ...initial,
  description: "Another name for initial, where time.end lies before time.start.",
});

const exact = expression("A known solution, in t and x. Errors are measured against it; the solver never sees it.");

const complex = flag("Whether the field is complex. Results then have the columns NAME_re and NAME_im.");

const field = mapping("One field of a system.", {
  rhs: expression("The field's time derivative, in t, x, all fields and their derivatives."),
  complex: Optional(complex),
  initial: Optional(initial),
  terminal: Optional(terminal),
  exact: Optional(exact),
  boundary: Optional(boundary("This field's own conditions on a box. They come before those for all fields.")),
});

type Entries = string | number | Entries[];

const entry = { type: ["string", "number"], format: "expression" };
const listOr = (items: object): object => ({ ...entry, type: ["string", "number", "array"], minItems: 1, items });
const definition = Type.Unsafe<Entries>({
  ...listOr(listOr(entry)),
  description: "An expression, or a list of them (used as a[i]), or a list of lists (used as A[i, j]).",
});

const diffusion = Type.Unsafe<string | number | (string | number | (string | number)[])[]>({
  ...listOr(listOr(entry)),
  description:
    "The diffusion of that equation, in t and x: a scalar, a vector for a diagonal matrix, or d lists. Default: 0.",
});

const table = mapping("A function given by its values. The table's leading columns are its arguments.", {
  file: Type.String({ description: "The table's file, relative to the config." }),
  column: Optional(Type.String({ description: "The header of the column of values. Default: the last column." })),
});

export const pde = mapping("The equation. It takes one form: rhs, velocity, drift and diffusion, or fields.", {
  dimension: whole("The number of space coordinates, d.", { minimum: 1, maximum: LIMITS.dimension, default: 1 }),
  domain,
  boundary: Optional(boundary("Another place for domain.boundary.")),
  define: Optional(named("Names for use in any expression. A name may have indices, as in h[i].", definition)),
  data: Optional(named("Tables that serve as smooth functions, NAME(a) or NAME(a, b), by name.", table)),
  rhs: Optional(expression("The equation u_t = rhs, in t, x, u and the derivatives of u.")),
  velocity: Optional(expressionVector("The transport equation u_t + velocity · ∇u = 0; in t and x.")),
  drift: Optional(
    expressionVector(
      "The Fokker-Planck equation u_t = −∇·(drift u) + Σ diffusion[i, j] ∂i ∂j u; in t and x. Default: 0.",
    ),
  ),
  diffusion: Optional(diffusion),
  complex: Optional(complex),
  initial: Optional(initial),
  terminal: Optional(terminal),
  exact: Optional(exact),
  fields: Optional(named("A system of equations, by field name, in place of rhs, initial and exact.", field)),
  conserve: Optional(
    named(
      "Integrals that keep their initial values, by name. Default: mass, for a drift with nothing leaving.",
      expression("The integrand, in t, x, the fields and their derivatives."),
    ),
  ),
});

export const time = mapping("The span of time.", {
  start: real("The time of the initial condition.", { default: 0 }),
  end: real("The time to solve up to. It may lie before the start."),
  return: flag("Goes to the end and back to the start, while the clock runs on.", false),
});

export type PdeConfig = Static<typeof pde>;
export type TimeConfig = Static<typeof time>;
export type FieldConfig = Static<typeof field>;
export type GaussianConfig = Static<typeof gaussian>;
