import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { BIN, fromRoot, workspace } from "../cli/harness.ts";

const blocks = (page, language) =>
  Array.from(page.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs")), ([, text]) => text);
const folder = workspace();

it("runs the tutorial's commands as they are printed", () => {
  const page = readFileSync(fromRoot("docs/tutorial.md"), "utf8");
  writeFileSync(folder.path("growth.yaml"), blocks(page, "yaml")[0]);
  const script = ["set -eo pipefail", 'ngal() { "$NODE" "$NGAL" "$@"; }', ...blocks(page, "sh")].join("\n");
  const { status, stdout, stderr } = folder.exec("bash", ["-c", script], {
    env: { NODE: process.execPath, NGAL: BIN },
  });

  expect(status, stderr).toBe(0);
  expect(stderr).not.toContain("warning");
  expect(stdout).toMatch(/^t,x1,u\n2,5,0\.8\d+\n/m);
  expect(existsSync(folder.path("out/growth/figures/report.html"))).toBe(true);
  expect(folder.json("out/growth/summary.json").t).toBe(2.5);
  expect(folder.json("out/checked/summary.json").errors.rel_l2_worst).toBeLessThan(1e-3);
  expect(folder.text("out/growth/parameters.csv").startsWith(folder.text("out/checked/parameters.csv"))).toBe(true);
  expect(folder.rows("out/by-nu/sweep.csv").map(({ status }) => status)).toEqual(["done", "done"]);
});

it.each([
  "README.md",
  ...readdirSync(fromRoot("docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
])("has no broken link in %s", (name) => {
  const anchors = (text) =>
    Array.from(text.matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w\- ]/g, "")
        .replaceAll(" ", "-"),
    );
  const page = readFileSync(fromRoot(name), "utf8").replace(/```.*?```|`[^`\n]*`/gs, "");
  const broken = Array.from(page.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)).filter(([, file, anchor]) => {
    const target = file ? join(dirname(fromRoot(name)), file) : fromRoot(name);
    return !existsSync(target) || (anchor && !anchors(readFileSync(target, "utf8")).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
