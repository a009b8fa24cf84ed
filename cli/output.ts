import type { Command } from "commander";
import { jsonText, printable } from "../credentials-src/core/index.ts";

/**
 * Prints a command's result: with `--json` as the one JSON value on stdout, otherwise as the lines given.
 * Claims and audiences come from other people, so nothing in them may steer the terminal.
 */
export function printResult(command: Command, value: unknown, lines: () => string | string[]): void {
  const { json } = command.optsWithGlobals<{ json?: boolean }>();
  const text = json ? toJson(value) : [lines()].flat().map(printable).join("\n");
  if (text !== "") process.stdout.write(`${text}\n`);
}

/** Prints a request or a presentation, which is JSON with or without `--json`. */
export function printDocument(value: unknown): void {
  process.stdout.write(`${toJson(value)}\n`);
}

/** Prints progress, a warning or an error, on stderr. */
export function printNote(...lines: string[]): void {
  process.stderr.write(`${lines.map(printable).join("\n")}\n`);
}

function toJson(value: unknown): string {
  const strings = /"[^"\\]*(?:\\.[^"\\]*)*"/g;
  return JSON.stringify(value, undefined, 2).replace(strings, (literal) => jsonText(JSON.parse(literal) as string));
}
