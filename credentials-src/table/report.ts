import { quote } from "../errors.ts";
import { TableError, type TableProblem } from "./error.ts";
import { TABLE_LIMITS } from "./limits.ts";

const LISTED = 8;

/** Gathers the problems and notes of one reading. */
export class Report {
  readonly #problems: TableProblem[] = [];
  readonly #notes = new Map<string, Set<number>>();

  /** Adds a note. Notes with the same text become one that lists their rows. */
  note(text: string, line?: number): void {
    const lines = this.#notes.get(text) ?? new Set();
    this.#notes.set(text, line === undefined ? lines : lines.add(line));
  }

  problem(problem: TableProblem): void {
    if (this.#problems.push(problem) < TABLE_LIMITS.problems) return;
    this.#problems.push({ message: "There are too many problems to list. Checking stopped here." });
    this.throwIfProblems();
  }

  throwIfProblems(): void {
    if (this.#problems.length > 0) throw new TableError(this.#problems);
  }

  notes(): string[] {
    return [...this.#notes].map(([text, lines]) =>
      lines.size === 0 ? text : `${lines.size === 1 ? "Row" : "Rows"} ${list([...lines].map(String))}: ${text}`,
    );
  }
}

/** The first few of some names from a file, for a message. */
export function listNames(names: string[]): string {
  return list(names.map(quote));
}

function list(items: string[]): string {
  const more = items.length > LISTED ? ` and ${items.length - LISTED} more` : "";
  return items.slice(0, LISTED).join(", ") + more;
}
