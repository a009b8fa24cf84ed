import { planList, RowsError, type RosterPlan } from "../../credentials-src/issuer/index.ts";
import { timeZoneOf } from "../../credentials-src/schema/index.ts";
import type { Proposal, Roster, Table, TableProblem } from "../../credentials-src/table/index.ts";
import type { Job } from "../ui/use-task.ts";
import type { IssuerProps } from "./issuer-props.ts";
import { orProblems, proposeFor, readList } from "./read-sheet.ts";
import { keyTitles, rosterMemory, type Source } from "./sheet-source.ts";

export type FilePlan = {
  /** With the key and the columns that the page chose, where the issuer has not. */
  source: Source;
  titles: string[];
  sheets: Proposal["sheets"];
} & ({ list: Roster | Table; plan: RosterPlan } | { problems: TableProblem[] });

/** Reads a file and compares it with the registry. It sends nothing. */
export async function planFile({ session, registry }: IssuerProps, given: Source, job: Job): Promise<FilePlan> {
  const proposed = await proposeFor(given);
  const proposal = "problems" in proposed ? undefined : proposed;
  const titles = proposal?.found.map(({ title }) => title) ?? [];
  const source = given.key === undefined && proposal ? withDefaults(registry.address, given, proposal) : given;
  const outcome = await orProblems(async () => {
    const list = await readList(registry.schema, source, timeZoneOf(registry));
    return { list, plan: await planList(registry, session.identity, ...runOf(registry, list, source, job)) };
  }).catch((error: unknown) => {
    if (!(error instanceof RowsError)) throw error;
    return { problems: error.problems.map(({ row, message }) => ({ line: row, message })) };
  });
  return { source, titles, sheets: proposal?.sheets ?? [], ...outcome };
}

/** The rows and the options, which are the same for planning and for sending. */
export function runOf(
  registry: IssuerProps["registry"],
  { rows }: Roster | Table,
  { key, answers = new Map(), includeRevoked, revokeMissing, validFor }: Source,
  job: Job,
): [Parameters<typeof planList>[2], Parameters<typeof planList>[3]] {
  const [samePerson, newPerson] = ["same", "new"].map((word) =>
    [...answers.keys()].filter((one) => answers.get(one) === word),
  );
  const options = {
    ...job,
    includeRevoked,
    revokeMissing,
    validFor,
    samePerson,
    newPerson,
    timeZone: timeZoneOf(registry),
  };
  return [{ rows, isKeyed: Boolean(key) }, options];
}

/**
 * A file is read as this registry's last roster was. Failing that it gets a key only if a row has no holder: in a file
 * of diplomas, one student's second row is no correction of the first.
 */
function withDefaults(registry: Parameters<typeof rosterMemory>[0], source: Source, proposal: Proposal): Source {
  const titles = proposal.found.map(({ title }) => title);
  const has = (title: string | null): boolean => title !== null && titles.includes(title);
  const last = rosterMemory(registry).get();
  const columns = Object.fromEntries(Object.entries(last?.columns ?? {}).filter(([, title]) => has(title)));
  const holder = proposal.found.find(({ title }) => title === proposal.columns.holder);
  const needsKey = last !== undefined || !holder || holder.claim.optional;
  const key = last && keyTitles(last.key, titles).every(has) ? last.key : needsKey ? proposal.key : undefined;
  const hasSheets = [last?.sheet ?? []].flat().every((one) => proposal.sheets.some(({ name }) => name === one));
  return {
    ...source,
    key: key ?? null,
    options: { ...(hasSheets && { sheet: last?.sheet }), ...source.options, columns },
  };
}
