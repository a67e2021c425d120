/**
 * Lays out a least-squares system for Gram updates. Each equation has a panel with a column per sample and a row per
 * unknown that it involves; its target is one more row, so one product gives JᵀJ, Jᵀ target and targetᵀ target.
 */
import { ZERO } from "../../graph/build.ts";
import { sizeOf } from "../../graph/node.ts";
import type { LeastSquares, Row } from "../backend.ts";
import type { Write } from "./compile/schedule.ts";
import type { Matrix } from "./dense/algebra.ts";
import { TILE_ROWS } from "./dense/products.ts";
import { roundUp, strideFor } from "./heap.ts";

/** Consecutive unknowns. */
export interface Span {
  readonly offset: number;
  length: number;
}

/** Equations that involve the same unknowns add to the same matrix. */
export interface Gram extends Matrix {
  readonly spans: readonly Span[];
}

export interface Panels {
  readonly writes: Write[];
  readonly panels: { readonly row: number; readonly size: number; readonly gram: number }[];
  readonly grams: Gram[];
  /** The rows of all panels. */
  height: number;
  /** The bytes of all matrices. */
  gramBytes: number;
  readonly lastRowOnly: boolean;
}

function addEquation(layout: Panels, { jacobian, target }: Row, unknowns: number): void {
  const spans: Span[] = [];
  const first = layout.height;
  let row = first;
  let end = 0;
  for (const { offset, axes, value } of jacobian.toSorted((a, b) => a.offset - b.offset)) {
    const length = sizeOf(axes);
    if (value === ZERO || length === 0) continue;
    if (offset < end || offset + length > unknowns) throw new Error("Jacobian blocks overlap or pass the last unknown");
    if (spans.length > 0 && offset === end) spans[spans.length - 1].length += length;
    else spans.push({ offset, length });
    layout.writes.push({ op: "write", row, axes, args: [value] });
    row += length;
    end = offset + length;
  }
  layout.writes.push({ op: "write", row, axes: [], args: [target] });

  const size = row + 1 - first;
  let gram = layout.grams.findIndex((known) => JSON.stringify(known.spans) === JSON.stringify(spans));
  if (gram < 0) {
    gram = layout.grams.push({ address: layout.gramBytes, stride: strideFor(size), size, spans }) - 1;
    layout.gramBytes += (layout.lastRowOnly ? 1 : roundUp(size, TILE_ROWS)) * strideFor(size);
  }
  layout.panels.push({ row: first, size, gram });
  layout.height += roundUp(size, TILE_ROWS);
}

export function layOutPanels({ size, rows }: LeastSquares, lastRowOnly: boolean): Panels {
  const layout: Panels = { writes: [], panels: [], grams: [], height: 0, gramBytes: 0, lastRowOnly };
  for (const row of rows) addEquation(layout, row, size);
  return layout;
}
