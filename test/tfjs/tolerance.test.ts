import { afterAll, expect, it } from "vitest";
import { createNetwork } from "../../src/solver/network/create.ts";
import { evolve, prepare } from "../../src/solver/solve.ts";
import { box, errorOf, load } from "../solver/harness.ts";
import { backendOn, openDevices } from "./devices.ts";

const [device, ...others] = await openDevices();
afterAll(() => {
  for (const each of [device, ...others]) each.close();
});

it("meets a tolerance in float32, with a condition for each face and an integral in the equation", async () => {
  const domain = box({ x: { lower: { dirichlet: 0 }, upper: { neumann: 0 } } });
  const pde = { domain, rhs: "diff(u, x, 2) + (integral(u)*pi/2 - 1)*pi^2/4*u + pi^2/4*u", exact: "sin(pi*x/2)" };
  const { problem, request, times, context, exact, warnings } = load({ pde, time: { end: 0.2 } });
  const onDevice = { ...context, backend: backendOn(device) };
  const { method, state } = await prepare(problem, request, times, onDevice);
  const events = [];
  for await (const event of evolve(problem, method, state, times, onDevice)) events.push(event);
  const last = events.at(-1).snapshot;
  expect(errorOf({ problem, exact, last, network: createNetwork(problem, method.network, last.labels) })).toBeLessThan(
    1e-3,
  );
  expect(warnings).toEqual([]);
});
