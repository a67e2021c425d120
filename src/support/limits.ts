/** Bounds on what a config may ask for. Each is far above real use and turns a crash or a hang into a refusal. */
export const LIMITS = {
  configBytes: 1_000_000,
  aliasExpansion: 1000,
  expressionDepth: 200,
  expressionNodes: 200_000,
  derivativeOrder: 8,
  tableBytes: 200_000_000,
  tableLines: 5_000_000,
  functionValues: 1_000_000,
  dimension: 200,
  parameters: 1_000_000,
  /** Of a system whose matrix is formed. */
  denseUnknowns: 10_000,
  samples: 100_000_000,
  steps: 100_000_000,
  savedTimes: 1_000_000,
  memoryBytes: 8 * 2 ** 30,
} as const;

/** The relative error that a run is held to, unless its config says otherwise. */
export const DEFAULT_TOLERANCE = 1e-3;
