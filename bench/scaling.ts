import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../credentials-src/node/package-path.ts";
import { ISSUER_KEY, SCHEMA_PATH, studentRows, withChain } from "./chain.ts";
import { measureProcess, type Measured } from "./measured-process.ts";
import type { Figure } from "./report.ts";

const [FEW, MANY] = [1000, 10_000];

/** Runs the built command on CSV files in which every row has another holder's card. */
export function measureScaling(): Promise<Figure[]> {
  return withChain(async (bench) => {
    const folder = mkdtempSync(join(tmpdir(), "zkcred-bench-"));
    const env = { ZKCRED_RPC_URL: bench.rpcUrl, ZKCRED_PRIVATE_KEY: ISSUER_KEY, ZKCRED_CACHE: folder };
    const zkcred = (...args: string[]): Promise<Measured> =>
      measureProcess([packagePath("dist/cli/main.js"), ...args, "--json"], env);
    const rows = await studentRows(MANY);
    const header = ["holder", ...Object.keys(rows[0].claims), "expires"].join();
    const lines = rows.map(({ holder, claims, expires }) => [holder, ...Object.values(claims), expires].join());

    const run = async (count: number): Promise<Record<"check" | "issue", Measured>> => {
      const file = join(folder, `${count}.csv`);
      writeFileSync(file, [header, ...lines.slice(0, count)].join("\n"));
      const check = await zkcred("check", SCHEMA_PATH, file);
      const issue = await zkcred("issue", (await bench.newRegistry()).address, file);
      if ((JSON.parse(issue.stdout) as { issued: number }).issued !== count)
        throw new Error("Not every row was issued.");
      return { check, issue };
    };
    const [few, many] = [await run(FEW), await run(MANY)];
    rmSync(folder, { recursive: true });

    const measures = [
      ["time", "seconds", "s"],
      ["peak memory", "peakMegabytes", "MB"],
    ] as const;
    return (["check", "issue"] as const).flatMap((command) =>
      measures.map(([label, key, unit]) => {
        const [from, to] = [few[command][key], many[command][key]];
        const name = `\`${command}\`, ${label}: ${from.toFixed(1)} ${unit} for 1,000 rows, ${to.toFixed(1)} ${unit} for 10,000`;
        return { name, value: to / from, unit: "×", atMost: MANY / FEW };
      }),
    );
  });
}
