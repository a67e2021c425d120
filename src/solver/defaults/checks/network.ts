import type { Problem } from "../../../problem/problem.ts";
import type { MethodRequest } from "../../../schema/method.ts";
import type { Method, NetworkSettings } from "../../method.ts";
import { LARGEST_BLENDED_DIMENSION } from "../../network/boundary.ts";
import { canServeAsTemplate, orderOf } from "../../traits.ts";
import { checkKeys, GAUSSIANS, refuse } from "./refuse.ts";

export function checkNetwork(problem: Problem, network: NetworkSettings): void {
  const { domain, dimension, fields } = problem;
  const periodic = domain.periods.some(Boolean);
  checkKeys("network", network);
  refuse(
    periodic && network.type === "gaussian",
    "network.type",
    "gaussian units are not periodic",
    "use periodic-gaussian or mlp",
  );
  refuse(
    !periodic && network.type === "periodic-gaussian",
    "network.type",
    "periodic-gaussian needs a periodic domain",
    "use gaussian or mlp",
  );
  refuse(
    network.frozen && network.nonnegative,
    "network.nonnegative",
    "a frozen network is linear, so it cannot be kept non-negative",
  );
  refuse(
    network.frozen === "equidistant" && !GAUSSIANS.includes(network.type),
    "network.frozen",
    "only Gaussian units can stand equidistant",
    "use fitted",
  );
  refuse(network.boundary && domain.faces.length === 0, "network.boundary", "only a box has a boundary");
  refuse(
    network.type === "template" && !canServeAsTemplate(problem),
    "network.type",
    "a template needs an initial condition that varies in space, is smooth and, on a periodic domain, is periodic as a formula",
  );
  const blended = LARGEST_BLENDED_DIMENSION.neumann;
  refuse(
    network.boundary === "built-in" &&
      dimension > blended &&
      fields.some(({ boundary }) => boundary?.type === "neumann"),
    "network.boundary",
    `Neumann data can be built in for ${blended} dimensions at most`,
    "use penalty",
  );
  refuse(
    domain.faces.length > 0 && orderOf(problem) > 2,
    "pde.domain",
    `an equation of order ${orderOf(problem)} needs more than the one boundary condition that a box has`,
    "use a periodic or unbounded domain",
  );
}

export function checkFit({ fit }: Method, request: MethodRequest): void {
  refuse(
    fit.select === "pilot" && !request.network?.units,
    "fit.select",
    "a pilot run judges the fits of a network whose size is set",
    "set network.units",
  );
  checkKeys("fit", fit);
  refuse(
    fit.accept && fit.select === "test",
    "fit.accept",
    "fit.accept judges trial runs",
    "set fit.select to trial or pilot",
  );
}
