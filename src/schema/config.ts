/** The whole config: the one source of its types, its JSON Schema and its reference page. */
import { type Static, Type } from "@sinclair/typebox";
import { type JsonSchema, overlayOf } from "./json-schema.ts";
import { methodSections } from "./method.ts";
import { choice, mapping, whole } from "./parts.ts";
import { pde, time } from "./pde.ts";
import { output, reference } from "./reference.ts";

const { Optional } = Type;

const settings = mapping("A time-dependent PDE and how to solve it. Only pde and time are required.", {
  name: Optional(Type.String({ description: "Names the run and its folder, out/<name>. Default: the file's name." })),
  description: Optional(Type.String({ description: "One line that says what the config is." })),
  seed: whole("Every random stream derives from it.", { minimum: 0, maximum: Number.MAX_SAFE_INTEGER, default: 0 }),
  backend: choice(
    "What computes. auto takes a GPU where there is one and the problem gains from it.",
    ["auto", "cpu", "tfjs-gpu", "tfjs-webgpu", "tfjs-wasm"],
    "auto",
  ),
  pde,
  time,
  ...Type.Partial(Type.Object({ ...methodSections, reference, output })).properties,
});

/** A config that has passed the schema, with constants evaluated. */
export type Settings = Static<typeof settings>;

/** A config that has been read: its variant and overrides merged in, checked, and completed. */
export type Config = Settings & { name: string; output: Settings["output"] & { every: number } };

/** A config without its variants. The round trip through JSON drops what only TypeBox needs. */
export const settingsSchema: JsonSchema = JSON.parse(JSON.stringify(settings));

const overlaySchema: JsonSchema = {
  ...overlayOf(settingsSchema),
  description: "Merged into the config key by key. A changed type replaces its section; null removes a key.",
};

/** A config file, as editors check it. */
export const fileSchema: JsonSchema = {
  $schema: "http://json-schema.org/draft-07/schema#",
  title: "ngal config",
  ...settingsSchema,
  properties: {
    ...settingsSchema.properties,
    variants: {
      type: "object",
      description: "Named overlays, chosen with --variant.",
      additionalProperties: overlaySchema,
    },
  },
};
