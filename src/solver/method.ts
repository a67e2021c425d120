import type { MethodRequest } from "../schema/method.ts";

type Section<Name extends keyof MethodRequest> = NonNullable<MethodRequest[Name]>;
type With<Keys, Given extends keyof Keys> = Keys & Required<Pick<Keys, Given>>;

/** A network of any size. */
export type NetworkChoice = With<Section<"network">, "type">;
export type NetworkSettings = With<Section<"network">, "type" | "units">;
export type FitSettings = With<
  Section<"fit">,
  "type" | "samples" | "iterations" | "replicates" | "tolerance" | "select"
>;
export type SamplerSettings = With<Section<"sampler">, "type" | "samples">;
export type GalerkinSettings = With<Section<"galerkin">, "metric" | "assembly">;
export type IntegratorSettings = With<Section<"integrator">, "type">;

/** What a run's config.yaml records. As a request, it resolves to itself. What is left out follows the network's size. */
export type Resolved = MethodRequest & { readonly network: NetworkChoice };

/** A method for a network of one size, with its defaults filled in. */
export interface Method {
  /** Of a run that is held to one. */
  readonly tolerance?: number;
  readonly network: NetworkSettings;
  readonly fit: FitSettings;
  readonly sampler: SamplerSettings;
  readonly galerkin: GalerkinSettings;
  readonly integrator: IntegratorSettings;
}
