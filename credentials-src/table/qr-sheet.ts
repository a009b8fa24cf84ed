import encodeQR from "qr";
import { columnsOf, keyColumn, namesIn } from "./profile.ts";
import type { Roster, RowLink } from "./types.ts";

const STYLE = `
  body { font: 11pt/1.35 system-ui, sans-serif; margin: 0 }
  section { display: inline-flex; gap: 4mm; align-items: center; box-sizing: border-box; width: 92mm; height: 52mm;
    padding: 4mm; border: 1px dashed #888; vertical-align: top; overflow: hidden; break-inside: avoid }
  svg { flex: none; width: 40mm; height: 40mm }
  div { min-width: 0 }
  p { margin: 0 0 1mm; overflow: hidden; text-overflow: ellipsis; white-space: nowrap }
  p:first-child { font-weight: bold; white-space: normal; max-height: 15mm }
  small { display: block; margin-top: 2mm; font-size: 8pt }
  @page { margin: 10mm }`;

/**
 * A page of HTML to print and cut up, with a QR code for each link. It loads nothing and runs nothing. A slip shows its
 * row's name and no other value but a key of one column, since it passes through other hands.
 *
 * @param name What the credential is called.
 */
export function writeQrSheet(name: string, roster: Roster, links: readonly RowLink[]): string {
  const columns = columnsOf(roster);
  const [names, keys] = [namesIn(columns), keyColumn(roster, columns)?.texts];
  const byLine = new Map(roster.rows.map(({ line, key }, i) => [line, [names[i], keys || !names[i] ? key : ""]]));
  const slips = links.map(({ row, link, deadline }) => {
    const lines = [...new Set(byLine.get(row))].filter(Boolean).map((line) => `<p dir="auto">${escape(line)}</p>`);
    const advice = `${escape(name)}: scan this with your phone by ${deadline.slice(0, 10)}. It works once, so keep it to yourself.`;
    return `<section>${encodeQR(link, "svg", { ecc: "medium" })}<div>${lines.join("")}<small>${advice}</small></div></section>`;
  });
  return [
    `<!doctype html><html lang="en"><meta charset="utf-8">`,
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    `<title>Invitations: ${escape(name)}</title><style>${STYLE}</style>`,
    `<body>${slips.join("")}</body></html>\n`,
  ].join("\n");
}

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
