/** From the `pde` and `time` sections of a config to a Problem. */
import type { Language } from "../expression/language.ts";
import type { Node } from "../graph/node.ts";
import type { PdeConfig, TimeConfig } from "../schema/pde.ts";
import { InputError } from "../support/errors.ts";
import type { TableFiles } from "../tables/files.ts";
import { buildBoundary } from "./boundary/build.ts";
import { buildDomain } from "./domain/build.ts";
import { statementsOf } from "./fields.ts";
import { buildEquation } from "./forms.ts";
import { buildExact, buildInitial } from "./initial.ts";
import { buildConserved, isConservative, MASS } from "./integrals.ts";
import { inClock, turnedRound } from "./legs.ts";
import type { Field, Problem } from "./problem.ts";

export function buildProblem(
  pde: PdeConfig,
  time: TimeConfig,
  language: Language,
  files?: TableFiles,
): { problem: Problem; exact?: Node[] } {
  if (time.end === time.start) {
    throw new InputError(`must be later than time.start or, to go backward, earlier; both are ${time.start}`, {
      path: ["time", "end"],
    });
  }
  const domain = buildDomain(pde, language);
  const { form, rhs } = buildEquation(pde, language, { domain, time });
  const statements = statementsOf(pde);
  const exact = buildExact(statements, language);
  const fields = statements.map(
    (statement, k): Field => ({
      name: statement.name,
      rhs: rhs[k],
      ...buildInitial(statement, domain, time, language, files),
      ...(statement.complex && { complex: statement.complex }),
    }),
  );
  const equations = { dimension: pde.dimension, domain, fields, form, time };
  const { conditions, isClosed } = buildBoundary(pde, equations, language);
  const keepsMass = isClosed && isConservative(form, { domain, time });
  const conserved = pde.conserve ? buildConserved(pde.conserve, domain, language) : keepsMass ? [MASS] : [];
  const integrals = language.integralsIn(rhs);
  const stated = { ...equations, conditions, integrals, conserved };
  const problem = time.end < time.start ? turnedRound(stated) : stated;
  return { problem, exact: exact?.map((node) => inClock(problem.time, node)) };
}
