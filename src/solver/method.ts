import type { MethodRequest } from "../schema/method.ts";

type Section<Name extends keyof MethodRequest> = NonNullable<MethodRequest[Name]>;
type With<Keys, Given extends keyof Keys> = Keys & Required<Pick<Keys, Given>>;

export type NetworkSettings = With<Section<"network">, "type" | "units">;
export type FitSettings = With<
  Section<"fit">,
  "type" | "samples" | "iterations" | "replicates" | "tolerance" | "select"
>;
export type SamplerSettings = With<Section<"sampler">, "type" | "samples">;
export type GalerkinSettings = With<Section<"galerkin">, "metric" | "assembly">;
export type IntegratorSettings = With<Section<"integrator">, "type">;

/** A method with its defaults filled in. As a request, it resolves to itself. */
export interface Method {
  readonly network: NetworkSettings;
  readonly fit: FitSettings;
  readonly sampler: SamplerSettings;
  readonly galerkin: GalerkinSettings;
  readonly integrator: IntegratorSettings;
}
