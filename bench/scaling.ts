import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../credentials-src/package-path.ts";
import { daysToDate } from "../credentials-src/schema/time.ts";
import { ISSUER_KEY, SCHEMA_PATH, studentClaims, studentRows, withChain } from "./chain.ts";
import { measureProcess, type Measured } from "./measured-process.ts";
import type { Figure } from "./report.ts";

const [FEW, MANY] = [1000, 10_000];

const CASES = {
  check: "`check`",
  issue: "`issue`",
  invite: "`roster`, inviting",
  again: "`roster`, unchanged",
  changed: "`roster --dry-run`, every row changed",
  renumbered: "`roster --dry-run`, every row in doubt",
};

/** Planning a changed list may take this many times as long. Everything else has to grow no faster than the list. */
const PLANNING_TARGET = 12;

type Case = keyof typeof CASES;

/** Runs the built command on CSV files: with another holder's card in every row, and as a roster with none. */
export function measureScaling(): Promise<Figure[]> {
  return withChain(async (bench) => {
    const folder = mkdtempSync(join(tmpdir(), "zkcred-bench-"));
    const env = { ZKCRED_RPC_URL: bench.rpcUrl, ZKCRED_PRIVATE_KEY: ISSUER_KEY, ZKCRED_CACHE: folder };
    const zkcred = (...args: string[]): Promise<Measured> =>
      measureProcess([packagePath("dist/cli/main.js"), ...args, "--json"], env);
    const rows = await studentRows(MANY);
    const header = ["holder", ...Object.keys(rows[0].claims), "expires"];
    const people = rows.map(({ holder }, number) => {
      const born = daysToDate((number * 7919) % 12_000);
      return { holder, ...studentClaims(number), fullName: nameOf(number, 0), born, expires: "2099-09-30" };
    });
    const write = (name: string, list: Record<string, unknown>[], firstColumn = 1): string => {
      const lines = [header, ...list.map((person) => header.map((title) => person[title]))];
      writeFileSync(join(folder, name), lines.map((cells) => cells.slice(firstColumn).join()).join("\n"));
      return join(folder, name);
    };

    const run = async (count: number): Promise<Record<Case, Measured>> => {
      const listed = people.slice(0, count);
      const [table, roster] = [write("table.csv", listed, 0), write("roster.csv", listed)];
      const married = listed.map((one, i) => ({
        ...one,
        fullName: nameOf(i, MANY),
        credits: "181",
        expires: "2100-09-30",
      }));
      const shifted = listed.map((one, i) => ({ ...one, studentId: studentClaims(i + 1).studentId }));
      const counting = async (outcome: string, ...args: string[]): Promise<Measured> => {
        const measured = await zkcred(...args);
        if ((JSON.parse(measured.stdout) as Record<string, unknown>)[outcome] === count) return measured;
        throw new Error(`Not every row was ${outcome}.`);
      };
      const inviting = ["roster", (await bench.newRegistry()).address, roster, "--key", "studentId"];
      const planning = (file: string): string[] => [...inviting.with(2, file), "--dry-run"];
      return {
        check: await zkcred("check", SCHEMA_PATH, table),
        issue: await counting("issued", "issue", (await bench.newRegistry()).address, table),
        invite: await counting("invited", ...inviting),
        again: await counting("unchanged", ...inviting),
        changed: await counting("replaced", ...planning(write("married.csv", married))),
        renumbered: await counting("skipped", ...planning(write("shifted.csv", shifted))),
      };
    };
    const [few, many] = [await run(FEW), await run(MANY)];
    rmSync(folder, { recursive: true });

    const measures = [
      ["time", "seconds", "s"],
      ["peak memory", "peakMegabytes", "MB"],
    ] as const;
    return (Object.keys(CASES) as Case[]).flatMap((command) =>
      measures.map(([label, key, unit]) => {
        const [from, to] = [few[command][key], many[command][key]];
        const name = `${CASES[command]}, ${label}: ${from.toFixed(1)} ${unit} for 1,000 rows, ${to.toFixed(1)} ${unit} for 10,000`;
        const isPlanning = key === "seconds" && (command === "changed" || command === "renumbered");
        return { name, value: to / from, unit: "×", atMost: isPlanning ? PLANNING_TARGET : MANY / FEW };
      }),
    );
  });
}

/** One of 200 given names, and a surname of its own, which `offset` changes. */
function nameOf(number: number, offset: number): string {
  const word = (value: number): string => String(value).replace(/\d/g, (digit) => `${"bdfklmnrst"[Number(digit)]}a`);
  return `A${word(number % 200)} E${word(number + offset)}`;
}
