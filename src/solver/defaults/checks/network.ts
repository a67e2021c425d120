import type { Problem } from "../../../problem/problem.ts";
import { obstacleToBuildingIn } from "../../boundary/boundary.ts";
import type { Method, NetworkSettings } from "../../method.ts";
import { canServeAsTemplate } from "../../traits.ts";
import { checkKeys, GAUSSIANS, refuse } from "./refuse.ts";

export function checkNetwork(problem: Problem, network: NetworkSettings): void {
  const { domain } = problem;
  const periodic = domain.periods.some(Boolean);
  checkKeys("network", network);
  refuse(
    network.maxUnits,
    "network.maxUnits",
    "a network whose size is set does not grow",
    "remove it, or network.units",
  );
  refuse(network.frozen === "adaptive", "network.frozen", "adaptive units come and go", "remove network.units");
  refuse(network.type === "derived" && !domain.focus, "network.type", "a derived network needs a pde.domain.focus");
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
  const obstacle = network.boundary === "built-in" && obstacleToBuildingIn(problem);
  refuse(obstacle, "network.boundary", obstacle || "", "use penalty");
}

export function checkFit({ fit }: Method): void {
  checkKeys("fit", fit);
  refuse(
    fit.accept && fit.select === "test",
    "fit.accept",
    "fit.accept judges trial runs",
    "set fit.select to trial or pilot",
  );
}
