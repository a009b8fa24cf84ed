import type { Claims, Credential, Progress, RecordProblem } from "../credentials-src/index.ts";
import { jsonText, visible } from "../credentials-src/core/index.ts";
import { printNote } from "./output.ts";

const STEPS: Record<Progress["step"], string> = {
  check: "Checking",
  read: "Reading",
  encrypt: "Encrypting",
  sign: "Sending",
  confirm: "Confirming",
  download: "Downloading",
  prove: "Proving",
};

/** Prints progress on stderr about once a second, and nothing for a job that ends sooner. */
export function progressPrinter(): (progress: Progress) => void {
  let last = Date.now();
  return ({ step, done, total, transaction }) => {
    if (Date.now() - last < 1000) return;
    last = Date.now();
    printNote(`${STEPS[step]}: ${Math.floor(done)} of ${total}${transaction ? `, in transaction ${transaction}` : ""}`);
  };
}

export function describeClaims(claims: Claims): string {
  return Object.entries(claims)
    .map(([name, value]) => `${visible(name)}=${describeValue(value)}`)
    .join(" ");
}

export function describeValue(value: Claims[string]): string {
  return typeof value === "string" ? jsonText(value) : String(value);
}

export function describeCredential({
  index,
  status,
  claims,
  expires,
  holder,
}: Credential & { holder?: string }): string {
  return [`#${index}`, status, holder, describeClaims(claims), expires && `expires ${expires}`]
    .filter(Boolean)
    .join("  ");
}

export function printProblems(problems: RecordProblem[]): void {
  for (const { index, message } of problems) printNote(`Entry ${index}: ${message}`);
}

/** Text from a file, for a line that is meant to be pasted into a shell. */
export function shellWord(text: string): string {
  return /^[\w=.@-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}
