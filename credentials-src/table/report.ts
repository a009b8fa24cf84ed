import { aboutRows, listSome, quote } from "../core/errors.ts";
import { TableError, type TableProblem } from "./error.ts";
import { TABLE_LIMITS } from "./limits.ts";
import type { Table } from "./types.ts";

/** Gathers the problems and notes of one reading. */
export class Report {
  readonly #problems: TableProblem[] = [];
  readonly #notes = new Map<string, Set<number>>();
  readonly #warnings = new Set<string>();

  /** Adds a note. Notes with the same text become one that lists their rows. */
  note(text: string, line?: number): void {
    const lines = this.#notes.get(text) ?? new Set();
    this.#notes.set(text, line === undefined ? lines : lines.add(line));
  }

  /** Adds a note of something that is read as it stands, but is probably a mistake. */
  warn(text: string, line?: number): void {
    this.#warnings.add(text);
    this.note(text, line);
  }

  problem(problem: TableProblem): void {
    if (this.#problems.push(problem) < TABLE_LIMITS.problems) return;
    this.#problems.push({ message: "There are too many problems to list. Checking stopped here." });
    this.throwIfProblems();
  }

  throwIfProblems(): void {
    if (this.#problems.length > 0) throw new TableError(this.#problems);
  }

  /** All notes, and apart from that those of them that are warnings. */
  remarks(): Pick<Table, "notes" | "warnings"> {
    const write = ([text, lines]: [string, Set<number>]): string =>
      lines.size === 0 ? text : aboutRows([...lines], text);
    const notes = [...this.#notes];
    return { notes: notes.map(write), warnings: notes.filter(([text]) => this.#warnings.has(text)).map(write) };
  }
}

/** The first few of some names from a file, for a message. */
export function listNames(names: string[]): string {
  return listSome(names.map(quote));
}
