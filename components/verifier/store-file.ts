/** The browser's store as a file, in the form that `zkcred verify --store` reads and writes. */
import { entries, getMany, setMany } from "idb-keyval";
import { InputError } from "../../credentials-src/core/index.ts";
import { formatAttempt, parseAttempt, spendIn } from "../../credentials-src/presentation/index.ts";
import { database } from "../site/database.ts";
import { stored } from "./requests.ts";

const MAX_FILE_BYTES = 100 * 2 ** 20;

/** Each key, with the time in milliseconds at which this browser learnt of it. */
const readAll = (): Promise<[string, number][]> => stored(() => entries<string, number>(database("spent")));

export async function describeStore(): Promise<{ answers: number; since?: number }> {
  const times = (await readAll()).flatMap(([key, time]) => (key.startsWith("pseudonym:") ? time : []));
  return { answers: times.length, since: times.length > 0 ? times.reduce((a, b) => Math.min(a, b)) : undefined };
}

export async function exportStore(): Promise<string> {
  return (await readAll()).map(([key]) => formatAttempt({ id: crypto.randomUUID(), keys: [key] })).join("");
}

/** Adds to what the browser has. */
export async function importStore(file: File): Promise<void> {
  if (file.size > MAX_FILE_BYTES) throw new InputError("too-large", "That file is too large for a browser's store.");
  const used = new Set<string>();
  for (const line of (await file.text()).split("\n")) spendIn(used, parseAttempt(line, "That file")?.keys ?? []);
  await stored(async () => {
    const times = await getMany<number | undefined>([...used], database("spent"));
    await setMany(
      [...used].map((key, i) => [key, times[i] ?? Date.now()]),
      database("spent"),
    );
  });
}
