import { Ajv } from "ajv";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { fileSchema } from "../../src/schema/config.ts";
import type { JsonSchema } from "../../src/schema/json-schema.ts";
import { BURGERS, TRAP, WAVE } from "./samples.ts";

function undescribed({ properties = {}, additionalProperties, items }: JsonSchema): string[] {
  const own = Object.keys(properties).filter((key) => !properties[key].description);
  const children = [...Object.values(properties), additionalProperties, items];
  return [...own, ...children.flatMap((child) => (child ? undescribed(child) : []))];
}

it("describes every key", () => expect(undescribed(fileSchema)).toEqual([]));

it("lets an editor check files and their variants", () => {
  const ajv = new Ajv({ allowUnionTypes: true, validateFormats: false });
  const validate = ajv.compile(JSON.parse(JSON.stringify(fileSchema)));
  const withVariant = (overlay: string) => validate(parse(`${BURGERS}  other: ${overlay}`));
  expect([BURGERS, TRAP, WAVE].map((text) => validate(parse(text)))).toEqual([true, true, true]);
  expect(withVariant("{ pde: { rhs: null, velocity: 1, domain: { upper: pi } }, network: { type: null } }")).toBe(true);
  expect(withVariant("{ network: { unit: 3 } }")).toBe(false);
  expect(validate(parse(BURGERS.replace("end: 2", "start: 0")))).toBe(false);
});
