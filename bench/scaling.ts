import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../credentials-src/package-path.ts";
import { ISSUER_KEY, SCHEMA_PATH, studentRows, withChain } from "./chain.ts";
import { measureProcess, type Measured } from "./measured-process.ts";
import type { Figure } from "./report.ts";

const [FEW, MANY] = [1000, 10_000];

const CASES = { check: "`check`", issue: "`issue`", invite: "`roster`, inviting", again: "`roster`, unchanged" };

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
    const lines = [header, ...rows.map(({ holder, claims, expires }) => [holder, ...Object.values(claims), expires])];

    const run = async (count: number): Promise<Record<Case, Measured>> => {
      const [table, roster] = [0, 1].map((firstColumn) => {
        const file = join(folder, `${count}-${firstColumn}.csv`);
        writeFileSync(
          file,
          lines
            .slice(0, count + 1)
            .map((cells) => cells.slice(firstColumn).join())
            .join("\n"),
        );
        return file;
      });
      const counting = async (outcome: string, ...args: string[]): Promise<Measured> => {
        const measured = await zkcred(...args);
        if ((JSON.parse(measured.stdout) as Record<string, unknown>)[outcome] === count) return measured;
        throw new Error(`Not every row was ${outcome}.`);
      };
      const inviting = ["roster", (await bench.newRegistry()).address, roster, "--key", "studentId"];
      return {
        check: await zkcred("check", SCHEMA_PATH, table),
        issue: await counting("issued", "issue", (await bench.newRegistry()).address, table),
        invite: await counting("invited", ...inviting),
        again: await counting("unchanged", ...inviting),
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
        return { name, value: to / from, unit: "×", atMost: MANY / FEW };
      }),
    );
  });
}
