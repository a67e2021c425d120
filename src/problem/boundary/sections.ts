/** Which part of a config speaks for a face. A face's name comes before its axis's, and that before the rest. */
import type { BoundaryConfig, FaceConfig } from "../../schema/domain.ts";
import type { PdeConfig } from "../../schema/pde.ts";
import { InputError, type KeyPath } from "../../support/errors.ts";
import { type Face, isWall } from "../domain/face.ts";
import type { Statement } from "../fields.ts";

export interface Section<Written = BoundaryConfig> {
  readonly written: Written;
  readonly path: KeyPath;
}

/** What is said of one face. */
export interface Entry extends Section<FaceConfig> {
  /** Whether it was said of this face or its axis, rather than of all the rest. */
  readonly isNamed: boolean;
}

export const CONDITION_KEYS = ["dirichlet", "neumann", "robin", "zero"];

export const wordOf = (written: unknown): string | undefined =>
  typeof written === "string" ? written.trim().toLowerCase() : undefined;

/** The field's own, and then the one for all fields. */
export function sectionsFor({ boundary, path }: Statement, pde: PdeConfig): Section[] {
  if (pde.boundary && pde.domain.boundary) {
    const hint = "Keep either pde.boundary or pde.domain.boundary.";
    throw new InputError("the boundary condition is given twice", { path: ["pde", "boundary"], hint });
  }
  return [
    { written: boundary, path: [...path, "boundary"] },
    { written: pde.boundary, path: ["pde", "boundary"] },
    { written: pde.domain.boundary, path: ["pde", "domain", "boundary"] },
  ].filter((section): section is Section & typeof section => section.written !== undefined);
}

/** The keys of a section that name an axis, which is counted from 0. */
export function axesIn({ written }: Section): { key: string; axis: number }[] {
  const keys = typeof written === "string" ? [] : Object.keys(written);
  return keys
    .filter((key) => !CONDITION_KEYS.includes(key))
    .map((key) => ({ key, axis: Number(key.slice(1) || 1) - 1 }));
}

function child(parent: Section<unknown> | undefined, key: string | undefined): Section<FaceConfig> | undefined {
  if (!parent || !key || typeof parent.written !== "object") return undefined;
  const written = (parent.written as Record<string, FaceConfig | undefined>)[key];
  return written === undefined ? undefined : { written, path: [...parent.path, key] };
}

export const axisSection = (section: Section, axis: number): Section<FaceConfig> | undefined =>
  child(section, axesIn(section).find((named) => named.axis === axis)?.key);

/** Whether it holds a condition itself, beside what it says of its parts. */
export const speaks = ({ written }: Section<FaceConfig>): boolean =>
  typeof written === "string" || CONDITION_KEYS.some((key) => key in written);

export function entryFor(face: Face, sections: readonly Section[]): Entry | undefined {
  const candidates = sections.flatMap((section): Entry[] => {
    const ofAxis = isWall(face) ? axisSection(section, face.axis) : undefined;
    const ofFace = isWall(face) ? child(ofAxis, face.side < 0 ? "lower" : "upper") : undefined;
    const named = [ofFace, ofAxis].flatMap((part) => (part ? [{ ...part, isNamed: true }] : []));
    return [...named, { ...section, isNamed: false }];
  });
  return candidates.find(speaks);
}

function checkAxes(section: Section, dimension: number): void {
  const named = axesIn(section);
  for (const { key, axis } of named) {
    const path = [...section.path, key];
    if (axis >= dimension) throw new InputError(`there is no such axis: pde.dimension is ${dimension}`, { path });
    if (key === "x" && dimension > 1)
      throw new InputError("x names an axis in one dimension only", { path, hint: "Write x1." });
    if (key === "x" && named.length > 1) throw new InputError("x and x1 are the same axis: give one of them", { path });
  }
}

/** By axis. All fields share one domain, so an axis wraps round for all of them or for none. */
export function periodicAxes(sections: readonly Section[], dimension: number): boolean[] {
  for (const section of sections) checkAxes(section, dimension);
  const isPeriodic = ({ written }: Section<unknown>): boolean => wordOf(written) === "periodic";
  return Array.from({ length: dimension }, (_, axis) => {
    const named = sections.flatMap((section) => axisSection(section, axis) ?? []);
    const periodic = named.length > 0 ? named.find(isPeriodic) : sections.find(isPeriodic);
    const walled = named.find((section) => !isPeriodic(section));
    if (!periodic || !walled) return periodic !== undefined;
    throw new InputError(`x${axis + 1} is periodic, so it has no faces`, {
      path: walled.path,
      hint: `${periodic.path.join(".")} makes it so for every field.`,
    });
  });
}
