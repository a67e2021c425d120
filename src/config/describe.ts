/** The problem as it was understood, for people to check against what they meant. */
import { printGraph, printNumber } from "../expression/print.ts";
import { coordinateName, ZERO } from "../graph/build.ts";
import type { Node } from "../graph/node.ts";
import { scalarDiffusion } from "../problem/diffusion.ts";
import type { Focus } from "../problem/domain/domain.ts";
import { inClock, turnedRound } from "../problem/legs.ts";
import type { Field, Problem } from "../problem/problem.ts";
import type { FieldConfig, PdeConfig } from "../schema/pde.ts";
import type { Settled } from "./settle.ts";

const LONGEST = 110;

/** Multiplied out where that is short enough to read, and otherwise as it was written. */
type Show = (node: Node | undefined, written: unknown) => string;

export function describeProblem(settled: Settled): string[] {
  const { pde } = settled.config;
  const problem = settled.problem.time.backward ? turnedRound(settled.problem) : settled.problem;
  const exact = settled.exact?.map((node) => inClock(settled.problem.time, node));
  let abridged = false;
  const show: Show = (node, written) => {
    const text = node && printGraph(node, problem.dimension, LONGEST);
    abridged ||= text === undefined;
    return text ?? asWritten(written);
  };
  const lines = [
    ...describeEquation(problem, pde, show),
    ...problem.integrals.map(({ name, integrand }) => `${name} = integral(${show(integrand, "...")})`),
    describeDomain(problem, pde, show),
    ...problem.fields.flatMap((field, k) => describeData(field, exact?.[k], problem, pde, showPart(field, show))),
    ...problem.conserved.map(
      ({ name, integrand }) => `conserved: ${name} = integral(${show(integrand, pde.conserve?.[name])})`,
    ),
  ];
  const definitions = abridged ? Object.entries(pde.define ?? {}) : [];
  return [...lines, ...definitions.map(([name, written]) => `where ${name} = ${asWritten(written)}`)];
}

function asWritten(written: unknown): string {
  return Array.isArray(written)
    ? `[${written.map(asWritten).join(", ")}]`
    : String(written).replace(/\s+/g, " ").trim();
}

function describeEquation({ form, fields, dimension }: Problem, pde: PdeConfig, show: Show): string[] {
  const showVector = (name: string, entries: readonly Node[], written: unknown): string[] => {
    if (dimension <= 3) {
      const entryAsWritten = (k: number): unknown => (Array.isArray(written) ? written[k] : written);
      return entries.map(
        (entry, k) => `${name}${dimension > 1 ? `[${k + 1}]` : ""} = ${show(entry, entryAsWritten(k))}`,
      );
    }
    return [`${name}${Array.isArray(written) ? "" : "[i]"} = ${show(undefined, written)}`];
  };
  switch (form.type) {
    case "rhs":
      return fields.map(
        (field) => `${field.name}_t = ${showPart(field, show)(field.rhs, statementOf(field, pde).rhs)}`,
      );
    case "transport":
      return ["u_t + velocity · ∇u = 0", ...showVector("velocity", form.velocity, pde.velocity)];
    case "fokker-planck": {
      const scalar = scalarDiffusion(form.diffusionMatrix);
      return [
        `u_t = −∇·(drift u) + ${scalar ? "diffusion Δu" : "Σ diffusion[i, j] ∂i ∂j u"}`,
        ...showVector("drift", form.drift, pde.drift ?? 0),
        `diffusion = ${show(scalar, pde.diffusion)}`,
      ];
    }
  }
}

const statementOf = ({ name, complex }: Field, pde: PdeConfig): Partial<FieldConfig> =>
  pde.fields?.[complex?.name ?? name] ?? pde;

const showPart =
  ({ complex }: Field, show: Show): Show =>
  (node, written) =>
    show(node, complex ? `${complex.part}(${asWritten(written)})` : written);

function describeDomain({ domain, dimension, time }: Problem, pde: PdeConfig, show: Show): string {
  const span = `t from ${printNumber(time.start)} to ${printNumber(time.end)}${time.return ? " and back" : ""}`;
  const power = dimension > 1 ? `^${dimension}` : "";
  const { bounds, focus } = domain;
  if (!bounds) return `x in R${power}, ${span}${focus ? `, wanted ${describeFocus(focus)}` : ""}`;
  const sides = bounds.lower.map((lower, k) => `[${printNumber(lower)}, ${printNumber(bounds.upper[k])}]`);
  const region = new Set(sides).size === 1 ? `${sides[0]}${power}` : sides.join(" × ");
  const axes = domain.periods.flatMap((period, axis) => (period ? [coordinateName(axis)] : []));
  const periodic = axes.length === dimension ? ", periodic" : `, periodic in ${shortened(axes).join(", ")}`;
  const shape = domain.inside ? ` where ${show(domain.inside, pde.domain.inside)} > 0` : "";
  return `x in ${region}${shape}${axes.length > 0 ? periodic : ""}, ${span}`;
}

function describeFocus({ mean, variance }: Focus): string {
  const list = (values: readonly number[]): string =>
    new Set(values).size === 1 ? printNumber(values[0]) : `[${shortened(values.map(printNumber)).join(", ")}]`;
  return variance.some(Boolean) ? `around x = ${list(mean)} with variance ${list(variance)}` : `at x = ${list(mean)}`;
}

function describeData(field: Field, exact: Node | undefined, problem: Problem, pde: PdeConfig, show: Show): string[] {
  const { name } = field;
  const { time } = problem;
  const written = statementOf(field, pde);
  const initial = written.initial ?? written.terminal ?? "the exact solution at that time";
  const start =
    typeof initial === "object" && field.initial !== ZERO
      ? describeMixture(field, initial.gaussians?.length)
      : show(field.initial, initial);
  const lines = [
    `${name}(${printNumber(time.start)}, x) = ${start}`,
    ...describeConditions(problem, problem.fields.indexOf(field)),
  ];
  return exact ? [...lines, `exact ${name} = ${show(exact, written.exact)}`] : lines;
}

function describeMixture({ initialSamples }: Field, count = 0): string {
  return initialSamples
    ? `a density fitted to ${initialSamples[0].length} samples`
    : `${count} Gaussian${count > 1 ? "s" : ""}`;
}

function describeConditions({ conditions, domain }: Problem, field: number): string[] {
  const own = conditions.filter((condition) => condition.field === field && !condition.isSuperfluous);
  return [...new Set(own.map(({ text }) => text))].map((text) => {
    const names = own.filter((condition) => condition.text === text).map(({ face }) => face.name);
    return `${text} on ${names.length === domain.faces.length ? "the boundary" : shortened(names).join(", ")}`;
  });
}

const shortened = (items: readonly string[]): readonly string[] =>
  items.length > 4 ? [...items.slice(0, 4), "..."] : items;
