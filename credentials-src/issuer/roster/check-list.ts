import { InputError, quote } from "../../core/errors.ts";
import { readState, type Registry } from "../../registry/registry.ts";
import { findKeyProblems, foldKey } from "../../registry/row.ts";
import { requireRole } from "../../registry/staff-call.ts";
import type { Identity } from "../../identity/identity.ts";
import { checkRows, inZoneOf, RowsError, statementText, type ListRow } from "../check-rows.ts";
import type { List } from "./compare.ts";
import type { RosterOptions } from "./round.ts";

export interface GivenList {
  rows: readonly ListRow[];
  isKeyed: boolean;
}

/** Checks the keys and the answers, and then all else of each row. Revoked rows of an export are no part of the list. */
export async function checkList(
  registry: Registry,
  identity: Identity,
  { rows, isKeyed }: GivenList,
  options: RosterOptions,
): Promise<List> {
  const numbered = rows.map((row, position) => ({ ...row, line: row.line ?? position + 1 }));
  const keyed = isKeyed ? numbered.map((row) => ({ ...row, key: row.key ?? "" })) : [];
  const problems = findKeyProblems(keyed);
  if (problems.length > 0) throw new RowsError(problems);
  if (isKeyed && rows.length === 0) throw new InputError("bad-rows", "The roster has no rows.");
  checkAnswers(new Set(keyed.map(({ key }) => foldKey(key))), options);
  // Someone who may not issue hears so before a long check.
  requireRole(await readState(registry), identity.address);
  const isPresent = ({ status }: ListRow): boolean => status !== "revoked";
  if (isKeyed)
    return { rows: await checkRows(registry, keyed.filter(isPresent), inZoneOf(registry, options)), isKeyed };

  // With no key, equal rows are one credential.
  const keyless = numbered.map((row) => ({ ...row, key: undefined, holder: row.holder ?? "" }));
  const checked = await checkRows(registry, keyless, inZoneOf(registry, options));
  const wanted = checked.filter(({ given }) => options.includeRevoked || isPresent(given));
  return { rows: [...new Map(wanted.map((row) => [row.address + statementText(row), row])).values()], isKeyed };
}

function checkAnswers(keys: Set<string>, { samePerson = [], newPerson = [] }: RosterOptions): void {
  const unknown = [...samePerson, ...newPerson].find((key) => !keys.has(foldKey(key)));
  if (unknown !== undefined) {
    throw new InputError("bad-value", `An answer names the key ${quote(unknown)}, which no row has.`);
  }
  const same = new Set(samePerson.map(foldKey));
  const both = newPerson.find((key) => same.has(foldKey(key)));
  if (both !== undefined) {
    throw new InputError("bad-value", `The key ${quote(both)} is given both as the same person and as someone new.`);
  }
}
