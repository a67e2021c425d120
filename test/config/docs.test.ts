import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { parseConfig } from "../../src/config/load.ts";
import { LIMITS } from "../../src/support/limits.ts";

const page = readFileSync(new URL("../../docs/equations.md", import.meta.url), "utf8");

it("reads every config on the page about equations", () => {
  const forms = Array.from(page.matchAll(/```yaml\n(.*?)```/gs), ([, text]) => parseConfig(text, "page").problem.form);
  expect(forms.map(({ type }) => type)).toEqual(["rhs", "fokker-planck", "rhs", "rhs", "fokker-planck", "rhs"]);
});

it("states the limits that are in force", () => {
  const table = page.slice(page.indexOf("## Limits"));
  const { memoryBytes, ...counts } = LIMITS;
  for (const count of Object.values(counts)) expect(table).toContain(`| ${count.toLocaleString("en-US")}`);
  expect(table).toContain(`| ${memoryBytes / 2 ** 30} GiB`);
});
