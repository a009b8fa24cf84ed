import { planIssue, planRoster, RowsError } from "../../credentials-src/issuer/index.ts";
import type { IssuePlan, RosterPlan } from "../../credentials-src/issuer/index.ts";
import { readRoster, readTable } from "../../credentials-src/table/index.ts";
import type { Proposal, Roster, Table, TableProblem } from "../../credentials-src/table/index.ts";
import type { Job } from "../ui/use-task.ts";
import type { IssuerProps } from "./issuer-props.ts";
import { bytesOf, orProblems, proposeFor } from "./read-sheet.ts";
import { rosterMemory, type Source } from "./sheet-source.ts";

export type FilePlan = {
  /** With the key and the columns that the page chose, where the issuer has not. */
  source: Source;
  titles: string[];
} & ({ table: Table; plan: IssuePlan } | { roster: Roster; plan: RosterPlan } | { problems: TableProblem[] });

/** Reads a file and compares it with the registry. It sends nothing. */
export async function planFile({ session, registry }: IssuerProps, given: Source, job: Job): Promise<FilePlan> {
  const proposed = await proposeFor(given);
  const proposal = "problems" in proposed ? undefined : proposed;
  const titles = proposal?.found.map(({ title }) => title) ?? [];
  const source = given.key === undefined && proposal ? withDefaults(registry.address, given, proposal) : given;
  const { key, options, ...choices } = source;
  const outcome = await orProblems(async () => {
    const bytes = await bytesOf(source.file);
    if (!key) {
      const table = await readTable(registry.schema, bytes, options);
      return { table, plan: await planIssue(registry, session.identity, table.rows, { ...job, ...choices }) };
    }
    const roster = await readRoster(registry.schema, bytes, key, options);
    return { roster, plan: await planRoster(registry, session.identity, roster.rows, { ...job, ...choices }) };
  }).catch((error: unknown) => {
    if (!(error instanceof RowsError)) throw error;
    return { problems: error.problems.map(({ row, message }) => ({ line: row, message })) };
  });
  return { source, titles, ...outcome };
}

/**
 * A file is read as this registry's last roster was. Failing that it gets a key only if a row has no holder: in a file
 * of diplomas, one student's second row is no correction of the first.
 */
function withDefaults(registry: Parameters<typeof rosterMemory>[0], source: Source, proposal: Proposal): Source {
  const has = (wanted: string): boolean => proposal.found.some(({ title }) => title === wanted);
  const last = rosterMemory(registry).get();
  const columns = Object.fromEntries(Object.entries(last?.columns ?? {}).filter(([, title]) => has(title)));
  const holder = proposal.found.find(({ title }) => title === proposal.columns.holder);
  const needsKey = last !== undefined || !holder || holder.claim.optional;
  const key = last && has(last.key) ? last.key : needsKey ? proposal.key : undefined;
  return { ...source, key: key ?? null, options: { ...source.options, columns } };
}
