/** The parts of a page that needs no other file, and runs no script. */
import type { Picture } from "../save.ts";
import { type Content, type Html, html } from "./html.ts";

const STYLE = html`
body { font: 16px/1.5 system-ui, "DejaVu Sans", sans-serif; color: #222; background: #fff; max-width: 70rem;
  margin: 2rem auto; padding: 0 1rem; overflow-wrap: break-word; }
h1, h2 { line-height: 1.25; }
h2 { margin-top: 2.5rem; padding-bottom: .25rem; border-bottom: 1px solid #ddd; }
pre { background: #f5f5f5; padding: .75rem 1rem; white-space: pre-wrap; }
figure { margin: 2rem 0; break-inside: avoid; }
figcaption { color: #555; font-size: .9rem; max-width: 50rem; }
img { max-width: 100%; }
.table { overflow-x: auto; }
table { border-collapse: collapse; font-size: .9rem; }
th, td { text-align: left; vertical-align: top; padding: .3rem 1.5rem .3rem 0; border-bottom: 1px solid #e4e4e4; }
.notice { background: #fff4e8; border-left: 4px solid #d55e00; padding: .5rem 1rem; }
`;

export function page(title: string, body: Content): string {
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body>
<h1>${title}</h1>
${body}
</body>
</html>
`.source;
}

export function table(head: readonly Content[], rows: readonly (readonly Content[])[]): Html {
  const line = (cells: readonly Content[]): Html => html`<tr>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>\n`;
  return html`<div class="table"><table>
<thead><tr>${head.map((cell) => html`<th>${cell}</th>`)}</tr></thead>
<tbody>${rows.map(line)}</tbody>
</table></div>\n`;
}

export const notice = (text: Content): Html => html`<p class="notice">${text}</p>\n`;

/** As an image, so that the ids within one SVG cannot clash with another's. */
export function picture({ name, title, caption, svg }: Picture): Html {
  const source = `data:image/svg+xml;base64,${Buffer.from(svg).toString("base64")}`;
  return html`<figure id="${name}"><img src="${source}" alt="${title}"><figcaption>${caption}</figcaption></figure>\n`;
}
