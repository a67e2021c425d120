/** Where an equation holds, and its conditions on the boundary. */
import { type Static, type TSchema, type TUnsafe, Type } from "@sinclair/typebox";
import { choice, constantVector, expression, expressionVector, mapping, section } from "./parts.ts";

const { Optional } = Type;

const CONDITIONS = {
  dirichlet: expression("The value on the face, in t and x."),
  neumann: expression("The outward normal derivative on the face, in t and x."),
  robin: mapping("∂u/∂n + coefficient · u = value, with the outward normal.", {
    coefficient: expression("The factor on u, in t and x."),
    value: expression("The right-hand side, in t and x."),
  }),
  zero: expressionVector("An expression that vanishes on the face, or a list; in t, x, fields and their derivatives."),
};

/** A mapping, or a word in its place. */
const orWord = <Value>(schema: TSchema): TUnsafe<Value> =>
  Type.Unsafe<Value>({ ...schema, type: ["object", "string"] });

const conditions = section("The conditions on this face, or reflecting or none.", CONDITIONS);
export type ConditionsConfig = Static<typeof conditions>;
export type FaceConfig = string | ConditionsConfig;
export type AxisConfig = string | (ConditionsConfig & { lower?: FaceConfig; upper?: FaceConfig });
export type BoundaryConfig = string | (ConditionsConfig & { [axis: `x${string}`]: AxisConfig | undefined });

const face = orWord<FaceConfig>(conditions);
const axis = orWord<AxisConfig>(
  section("Under an axis's name, as x1: the conditions on both of its faces, or periodic, reflecting or none.", {
    ...CONDITIONS,
    lower: face,
    upper: face,
  }),
);

export const boundary = (description: string): TUnsafe<BoundaryConfig> =>
  orWord({ ...section(description, CONDITIONS), additionalProperties: axis });

const focus = mapping("On an unbounded domain, where the solution is wanted at time.end: a normal law, or a point.", {
  mean: constantVector("The centre of the focus."),
  variance: Type.Unsafe<number[]>({
    ...constantVector("The variance along each coordinate; 0 for a point."),
    default: 0,
  }),
});

export const domain = mapping("Where the equation holds.", {
  type: choice("A periodic cell, a box with boundary conditions, or all of space.", ["periodic", "box", "unbounded"]),
  lower: Optional(constantVector("The lower corner of a periodic cell or a box.")),
  upper: Optional(constantVector("The upper corner of a periodic cell or a box.")),
  inside: Optional(
    expression("Cuts a shape from a box: the points where this expression in x is positive, or this condition holds."),
  ),
  boundary: Optional(boundary("A box's conditions, for every face that is not named and every field without its own.")),
  focus: Optional(focus),
});

export type DomainConfig = Static<typeof domain>;
