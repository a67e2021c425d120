import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, it } from "vitest";
import { HEAT, workspace } from "../cli/harness.ts";
import { lineTables, textsOf, writeRun } from "./harness.ts";

const { path, text, ngal } = workspace();

const MARKUP = `</title><script>alert(1)</script><b a="&amp;">`;
const CHROMIUM = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find(existsSync);

beforeAll(() => {
  const config = { name: MARKUP, description: `<img src=x onerror=alert(2)>` };
  const summary = { status: "failed", failure: MARKUP, warnings: [MARKUP], variant: "\u0007" };
  writeRun(path("sweep", "a"), { config, summary, tables: lineTables([0, 0.25]) });
  writeRun(path("sweep", "b"), { tables: lineTables() });
  expect(ngal(["plot", "sweep"])).toMatchObject({
    status: 0,
    stdout: "",
    stderr: expect.stringMatching(/^Drew 3 figures.*\n$/),
  });
});

it("draws a real run with --plot", () => {
  expect(ngal(["run", HEAT, "--plot", "--threads", "1"]).status).toBe(0);
  const names = ["errors", "parameters", "snapshots", "solution", "steps"];
  const files = names.flatMap((name) => [`${name}.png`, `${name}.svg`]);
  expect(readdirSync(path("out/heat/figures")).sort()).toEqual([...files, "report.html"].sort());
  expect(textsOf(text("out/heat/figures/solution.svg"))).toEqual(expect.arrayContaining(["Reference", "t", "x", "u"]));
  expect(text("out/heat/figures/report.html")).toMatch(/<pre>u_t = .*Relative L2 error over the run.*type: rk4/s);
});

it("keeps users' text as text", () => {
  for (const file of ["report.html", "errors.svg", "solution.svg"]) {
    expect(text("sweep/figures", file)).not.toMatch(/<script|<b a|<img src=x/);
  }
  expect(text("sweep/figures/errors.svg")).toContain("&lt;script&gt;alert(1)");
});

it("refuses a folder without runs, and a file in the figures' place", () => {
  mkdirSync(path("other", "notes"), { recursive: true });
  expect(ngal(["plot", "other"])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/there is no run at other/),
  });
  expect(ngal(["plot", "sweep", "--out", HEAT])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/is a file, not a folder/),
  });
});

it("shows the report in Chromium with every picture, no script and no request", async ({ skip }) => {
  if (!CHROMIUM) {
    process.stderr.write("No Chromium on PATH, so report.html was not checked in a browser.\n");
    skip();
  }
  const { chromium } = await import("playwright-core");
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  const browser = await chromium.launch({ executablePath: CHROMIUM, args });
  try {
    const page = await browser.newPage({ viewport: { width: 420, height: 800 } });
    const [address, events] = [pathToFileURL(path("sweep/figures/report.html")).href, []];
    page.on("request", (request) => request.url().startsWith("data:") || events.push(request.url()));
    page.on("console", (message) => events.push(message.text()));
    await page.goto(address);
    const seen = await page.evaluate(() => ({
      title: document.title,
      heading: document.querySelector("h1").textContent,
      injected: document.querySelectorAll("script, [a], [onerror]").length,
      loaded: Array.from(document.images, (image) => image.naturalWidth > 300),
      overflows: document.documentElement.scrollWidth > innerWidth,
    }));
    const title = expect.stringContaining(MARKUP);
    expect(seen).toEqual({ title, heading: title, injected: 0, loaded: [true, true, true], overflows: false });
    expect(events).toEqual([address]);
  } finally {
    await browser.close();
  }
});
