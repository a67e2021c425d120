/** From the `boundary` sections of a config to the conditions of each field on each face. */
import type { Language } from "../../expression/language.ts";
import type { PdeConfig } from "../../schema/pde.ts";
import { InputError } from "../../support/errors.ts";
import { type Face, isWall } from "../domain/face.ts";
import { type Statement, statementsOf } from "../fields.ts";
import type { Problem } from "../problem.ts";
import {
  type Condition,
  compileConditions,
  compileReflecting,
  type OnFace,
  type StatedCondition,
} from "./condition.ts";
import { checkCount } from "./count.ts";
import { unknownsIn } from "./orders.ts";
import { axesIn, type Entry, entryFor, type Section, sectionsFor, wordOf } from "./sections.ts";

/** A boundary is closed if it reflects everywhere, or if there is none. */
export function buildBoundary(
  pde: PdeConfig,
  problem: Pick<Problem, "dimension" | "domain" | "fields" | "form" | "time">,
  language: Language,
): { conditions: Condition[]; isClosed: boolean } {
  const statements = statementsOf(pde);
  const compiled = new Map<string, OnFace[]>();
  const compile = ({ written, path }: Entry, statement: Statement): OnFace[] => {
    if (typeof written !== "string") return compileConditions(written, path, statement, language);
    return wordOf(written) === "reflecting" ? [compileReflecting(problem.form, path, statement)] : [];
  };
  for (const statement of statements)
    for (const section of sectionsFor(statement, pde)) checkNamedFaces(section, problem.domain.faces);

  let isClosed = true;
  const all = problem.domain.faces.flatMap((face) => {
    const entries = statements.map((statement) => requiredEntry(face, statement, pde));
    isClosed &&= entries.every(({ written }) => wordOf(written) === "reflecting");
    const stated = statements.flatMap((statement, field) => {
      const key = [field, ...entries[field].path].join(".");
      const conditions = compiled.get(key) ?? compile(entries[field], statement);
      compiled.set(key, conditions);
      return conditions.map((onFace) => ({ field, face, ...onFace(face) }));
    });
    // One `zero` for all fields is read once for each of them.
    const distinct = stated.filter(({ residual }, k) => stated.findIndex((other) => other.residual === residual) === k);
    return checkCount(problem, face, attributed(distinct, statements), entries).map(
      ({ path, ...condition }) => condition,
    );
  });
  return { conditions: all, isClosed };
}

function requiredEntry(face: Face, statement: Statement, pde: PdeConfig): Entry {
  const sections = sectionsFor(statement, pde);
  const entry = entryFor(face, sections);
  if (entry && wordOf(entry.written) !== "periodic") return entry;
  const name = statement.complex?.name ?? statement.name;
  const hint = isWall(face)
    ? "Give dirichlet, neumann, robin, zero, reflecting or none, for all faces or under an axis's name."
    : "It takes the condition that stands under no axis's name, as in boundary: { dirichlet: 0 }.";
  throw new InputError(`a box needs a boundary condition for ${name}${sections.length > 0 ? ` on ${face.name}` : ""}`, {
    path: sections[0]?.path ?? ["pde", "domain"],
    hint: sections.length > 0 ? hint : "Add boundary: { dirichlet: EXPR } or boundary: { neumann: EXPR }.",
  });
}

/** A condition that could never act is a mistake. */
function checkNamedFaces(section: Section, faces: readonly Face[]): void {
  for (const { key, axis } of axesIn(section)) {
    const written = (section.written as Record<string, object | string>)[key];
    if (wordOf(written) === "periodic") continue;
    const sides = faces.flatMap((face) =>
      isWall(face) && face.axis === axis ? [face.side < 0 ? "lower" : "upper"] : [],
    );
    const absent = ["lower", "upper"].find(
      (side) => typeof written === "object" && side in written && !sides.includes(side),
    );
    if (sides.length > 0 && !absent) continue;
    throw new InputError(`the shape does not reach ${absent ? `${key}.${absent}` : `either face of ${key}`}`, {
      path: [...section.path, key, ...(absent ? [absent] : [])],
      hint: "The shape's surface takes the condition that stands under no axis's name.",
    });
  }
}

/** A condition belongs to a field that it holds; one that couples several, to the one with the fewest so far. */
function attributed(conditions: readonly StatedCondition[], statements: readonly Statement[]): StatedCondition[] {
  const counts = statements.map(() => 0);
  const candidates = conditions.map((condition) => {
    const names = unknownsIn([condition.residual]).map(({ name }) => name);
    const fields = [...new Set([condition.field, ...statements.keys()])].filter((k) =>
      names.includes(statements[k].name),
    );
    return { condition, fields: fields.length > 0 ? fields : [condition.field] };
  });
  return candidates
    .sort((a, b) => a.fields.length - b.fields.length)
    .map(({ condition, fields }) => {
      const field = fields.reduce((best, k) => (counts[k] < counts[best] ? k : best));
      counts[field]++;
      return { ...condition, field };
    });
}
