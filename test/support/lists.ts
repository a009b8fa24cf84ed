/** Club lists, read as a secretary would: under the schema and options that are proposed for them. */
import { readFileSync } from "node:fs";
import { vi } from "vitest";
import { proposeSchema, readRoster } from "../../credentials-src/table/index.ts";

/** The day on which the lists in test/fixtures/lists are run. Their dates mean what they should only around then. */
export const TODAY = new Date("2026-12-01T12:00:00Z");
export const setClock = () => vi.useFakeTimers({ toFake: ["Date"], now: TODAY, shouldAdvanceTime: true });

export const list = (name) => readFileSync(new URL(`../fixtures/lists/${name}`, import.meta.url));
export const csv = (...lines) => Buffer.from(`${lines.join("\n")}\n`);

export async function asProposed(file, options = {}) {
  const proposal = await proposeSchema(file, options);
  const roster = await readRoster(proposal.schema, file, proposal.key, { columns: proposal.columns, ...options });
  return { proposal, ...roster };
}

/** A list in CSV whose dates to come stay so, for a command or a page, whose clock a test does not set. */
export const timeless = (name) =>
  String(list(name)).replace(/\b202[6-9]\b/g, (year) => new Date().getFullYear() + (year - 2025));
