/** What a figure shows, apart from how it is drawn. A value that is not finite is a gap. */

export type Range = readonly [low: number, high: number];

/** A number picks a colour and a dash. "events" are dots, which no line joins. */
export type Style = number | "reference" | "estimate" | "events";

export interface Curve {
  readonly label: string;
  readonly style: Style;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
}

export interface Lines {
  readonly kind: "lines";
  readonly title: string;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly log?: boolean;
  /** The axis starts at zero. */
  readonly isCount?: boolean;
  /** Default: what the curves span. */
  readonly xRange?: Range;
  /** Too many curves to name: thin, solid and without a legend. */
  readonly bundle?: boolean;
  readonly curves: readonly Curve[];
}

/** One column of a heat map. Each has a grid of its own, ascending, because a grid may move with the solution. */
export interface Strip {
  readonly at: number;
  readonly grid: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/** Points on top of a map: joined as a track, or each with a marker that the legend names. */
export interface Marks {
  readonly kind: "track" | "dot" | "centre" | "birth" | "split" | "merge" | "prune" | "renewal";
  readonly label: string;
  readonly x: ArrayLike<number>;
  readonly y: ArrayLike<number>;
}

/** Within a figure, maps of the same `quantity` share their colours, and axes with the same label their range. */
export interface HeatMap {
  readonly kind: "map";
  readonly title: string;
  readonly xLabel: string;
  readonly yLabel: string;
  readonly quantity: string;
  /** The colours are chosen to suit references first. */
  readonly isReference?: boolean;
  /** A difference, whose colours centre on zero even if it has one sign. */
  readonly isSigned?: boolean;
  /** Both axes are space. */
  readonly isPlane?: boolean;
  /** Angles, whose colours go round. */
  readonly isPhase?: boolean;
  /** One of a matrix: it fills its place whatever its shape, and is shaded from zero up with no colour bar. */
  readonly isBare?: boolean;
  /** Ascending. */
  readonly strips: readonly Strip[];
  readonly overlay?: readonly Marks[];
}

export interface Path {
  readonly label: string;
  readonly style: Style;
  readonly coordinates: readonly ArrayLike<number>[];
}

/** Paths in three dimensions. */
export interface Paths {
  readonly kind: "paths";
  readonly title: string;
  readonly labels: readonly string[];
  readonly paths: readonly Path[];
}

/** Keeps a panel's place, and may say why it is empty. */
export interface Blank {
  readonly kind: "blank";
  readonly title: string;
  readonly text: string;
}

export type Chart = Lines | HeatMap | Paths | Blank;

export interface Figure {
  /** The stem of its files' names. */
  readonly name: string;
  readonly title: string;
  /** The one run that the title names, which then needs no legend by itself. */
  readonly subject?: string;
  /** Drawn under the title, for what a reader must know even if the picture travels alone. */
  readonly notes: readonly string[];
  /** Shown with the figure on a page. */
  readonly caption: string;
  readonly columns: number;
  readonly panels: readonly Chart[];
}

export const REFERENCE = "Reference";

/** More curves of one run than this make a bundle. */
export const MOST_NAMED = 6;

export const blank = (title = "", text = ""): Blank => ({ kind: "blank", title, text });

export const isDrawable = (value: number, log?: boolean): boolean => Number.isFinite(value) && (!log || value > 0);

export function hasData(chart: Chart): boolean {
  const any = (values: ArrayLike<number>, log?: boolean): boolean => Array.from(values).some((v) => isDrawable(v, log));
  switch (chart.kind) {
    case "lines":
      return chart.curves.some(({ y }) => any(y, chart.log));
    case "map":
      return chart.strips.some(({ values }) => any(values));
    case "paths":
      return chart.paths.some(({ coordinates }) => coordinates.every((values) => any(values)));
    case "blank":
      return false;
  }
}
