import { configFromObject } from "../../src/config/load.ts";
import { createObserver } from "../../src/diagnostics/observer.ts";
import { cell, countRows } from "../../src/diagnostics/table.ts";
import { summariseErrors } from "../../src/diagnostics/tables/errors.ts";
import { savedTimes } from "../../src/problem/clock.ts";
import { resolveReference } from "../../src/reference/resolve.ts";
import { createNetwork } from "../../src/solver/network/create.ts";
import { createMonitor } from "../../src/support/monitor.ts";
import { backend } from "../reference/harness.ts";

/** An observer for a config. `network` is the settings of a real one, or a stand-in. */
export async function observerFor(stated, network, { intervals = 4, restored, ...options } = {}) {
  const { problem, exact, integrals, config } = configFromObject(stated);
  const times = savedTimes(problem.time, (problem.time.end - problem.time.start) / intervals);
  const warnings = [];
  const built = network.outputs ? network : createNetwork(problem, network);
  const observer = await createObserver(
    {
      problem,
      exact,
      integrals,
      reference: resolveReference(problem, exact, config.reference),
      output: config.output,
      networkOf: () => built,
      backend,
      seed: 0,
      times,
      monitor: createMonitor({ onWarning: (message) => warnings.push(message) }),
      ...options,
    },
    restored,
  );

  const rowsOf = (values) =>
    Array.from({ length: countRows(values) }, (_, s) => values.map((own) => cell(own?.[s] ?? own)));

  /** Rows as records by column. */
  async function observe(t, theta = new Float64Array(1)) {
    const tables = await observer.observe({ t, theta, residual: 0.01, errorEstimate: 0.02 });
    const named =
      (name, { columns = observer.tables[name] }) =>
      (row) => {
        if (row.length !== columns.length) throw new Error(`a row of ${name} does not fit its header`);
        return Object.fromEntries(columns.map((column, k) => [column, row[k]]));
      };
    return Object.fromEntries(
      Object.entries(tables).map(([name, block]) => [name, rowsOf(block.values).map(named(name, block))]),
    );
  }

  /** The parameters of a Gaussian network with these units: [mass, mean, standard deviation]. */
  function place(...units) {
    const vector = (value) => new Float64Array(problem.dimension).map((_, i) => value[i] ?? value);
    return built.guess({
      units: units.map(([mass, mean, root]) => ({ mass, mean: vector(mean), root: vector(root) })),
    });
  }

  const finalErrors = () => summariseErrors(observer.state().errors);
  return { observer: { ...observer, finalErrors }, observe, place, times, warnings, network: built };
}

/** A stand-in for a network that is not Gaussian: an expression in t and x. */
export function expressionNetwork(pde, expression) {
  const { exact } = configFromObject({
    pde: { dimension: pde.dimension, domain: pde.domain, rhs: "0", exact: expression },
    time: { end: 1 },
  });
  return { outputs: exact };
}
