/** Redraws the pictures of docs/gallery.md from the configs on that page. Arguments name examples; none means all. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Resvg } from "@resvg/resvg-js";

const fromRoot = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** The manual is part of the package, so its pictures are kept small. */
function halved(png: Buffer): Buffer {
  const size = `width="${png.readUInt32BE(16) >> 1}" height="${png.readUInt32BE(20) >> 1}"`;
  const image = `<image ${size} href="data:image/png;base64,${png.toString("base64")}"/>`;
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" ${size}>${image}</svg>`;
  return new Resvg(svg, { font: { loadSystemFonts: false } }).render().asPng();
}

/** A section's pictures are images/EXAMPLE.FIGURE.png, and its table is named in the sentence before it. */
function redraw(section: string, folder: string, wanted: readonly string[]): void {
  const block = (language: string): string => section.split(`\`\`\`${language}\n`)[1].split("```")[0];
  const pictures = [...section.matchAll(/\(images\/(\w+)\.([\w-]+)\.png\)/g)];
  const name = pictures[0][1];
  if (wanted.length > 0 && !wanted.includes(name)) return;
  const table = /`(\w+\.csv)`/.exec(section)?.[1];
  if (table) writeFileSync(join(folder, table), block("csv"));
  writeFileSync(join(folder, `${name}.yaml`), block("yaml"));
  const command = [
    fromRoot("bin/ngal.js"),
    "run",
    `${name}.yaml`,
    "--out",
    name,
    "--plot",
    "--quiet",
    "--threads",
    "1",
  ];
  execFileSync(process.execPath, command, { cwd: folder, stdio: "inherit" });
  const { warnings, errors } = JSON.parse(readFileSync(join(folder, name, "summary.json"), "utf8"));
  console.log(`${name}: estimated error ${errors.error_estimate.toExponential(0)}`, ...warnings);
  if (warnings.length > 0) process.exitCode = 1;
  for (const [, , figure] of pictures) {
    const png = readFileSync(join(folder, name, "figures", `${figure}.png`));
    writeFileSync(fromRoot(`docs/images/${name}.${figure}.png`), halved(png));
  }
}

const folder = mkdtempSync(join(tmpdir(), "ngal-gallery-"));
try {
  const sections = readFileSync(fromRoot("docs/gallery.md"), "utf8").split(/^## /m).slice(1);
  for (const section of sections) redraw(section, folder, process.argv.slice(2));
} finally {
  rmSync(folder, { recursive: true });
}
