import { readFile } from "node:fs/promises";
import type { Address } from "viem";
import { privateKeyToAccount } from "viem/accounts";
import { LOCAL_KEYS } from "../../credentials-src/chain/index.ts";
import { createCard, createRegistry, issue, publishCard, unlock } from "../../credentials-src/index.ts";
import type { Connection } from "../../credentials-src/index.ts";
import { packagePath } from "../../credentials-src/package-path.ts";
import { createPoll } from "../../credentials-src/poll/index.ts";
import { readTable } from "../../credentials-src/table/index.ts";

const readExample = (name: string): Promise<Buffer> => readFile(packagePath("credentials-src", "examples", name));

/** Account 0 issues the example students to accounts 1 to 3, who have published their cards, and opens a poll. */
export async function addSamples(connection: Connection): Promise<{ registry: Address; poll: Address }> {
  const [issuer, ...holders] = LOCAL_KEYS.slice(0, 4).map((key) => privateKeyToAccount(key));
  for (const holder of holders) await publishCard(connection, holder, await createCard(holder, await unlock(holder)));

  const identity = await unlock(issuer);
  const schema = (await readExample("student.schema.json")).toString();
  const registry = await createRegistry(connection, issuer, identity, schema);
  await issue(registry, issuer, identity, (await readTable(registry.schema, await readExample("students.csv"))).rows);
  const poll = await createPoll(connection, issuer, {
    question: "When should the library close during exams?",
    options: ["At 20:00", "At midnight", "Never"],
    credentials: [{ registry: registry.address }],
  });
  return { registry: registry.address, poll };
}
