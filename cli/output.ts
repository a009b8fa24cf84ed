import type { Command } from "commander";

/**
 * Prints a command's result: with `--json` as the one JSON value on stdout, otherwise as the lines given.
 * Claims and audiences come from other people, so nothing in them may steer the terminal.
 */
export function printResult(command: Command, value: unknown, lines: () => string | string[]): void {
  const { json } = command.optsWithGlobals<{ json?: boolean }>();
  const text = json ? toJson(value) : [lines()].flat().map(escapeControls).join("\n");
  if (text !== "") process.stdout.write(`${text}\n`);
}

/** Prints a request or a presentation, which is JSON with or without `--json`. */
export function printDocument(value: unknown): void {
  process.stdout.write(`${toJson(value)}\n`);
}

/** Prints progress, a warning or an error, on stderr. */
export function printNote(...lines: string[]): void {
  process.stderr.write(`${lines.map(escapeControls).join("\n")}\n`);
}

function toJson(value: unknown): string {
  return JSON.stringify(value, undefined, 2).split("\n").map(escapeControls).join("\n");
}

function escapeControls(line: string): string {
  return line.replace(
    /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
