import { refusal, type TableError } from "../error.ts";
import { fault, trim, type Cell } from "../sheet.ts";

const MAX_DEPTH = 64;
const LITERAL = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null|NaN|-?Infinity/y;

/**
 * Walks through JSON text value by value. Unlike `JSON.parse` it keeps every digit of a number, shows a repeated key,
 * knows its line, and can be stopped at a limit. It takes comments and trailing commas.
 */
export class JsonScanner {
  /** The line of the next value, once `peek` has been called. */
  line = 1;
  #at = 0;
  #depth = 0;

  constructor(readonly text: string) {}

  /** The next character that is not space or a comment, or undefined at the end. */
  peek(): string | undefined {
    const { text } = this;
    let commentEnd = 0;
    for (let inLineComment = false; this.#at < text.length; this.#at++) {
      const character = text[this.#at];
      if (character === "\n" || character === "\r") {
        if (character === "\n" || text[this.#at + 1] !== "\n") this.line++;
        inLineComment = false;
      } else if (inLineComment || this.#at < commentEnd || character === " " || character === "\t") {
        continue;
      } else if (text.startsWith("//", this.#at)) {
        inLineComment = true;
      } else if (text.startsWith("/*", this.#at)) {
        commentEnd = text.indexOf("*/", this.#at + 2) + 2;
        if (commentEnd === 1) throw this.#invalid("a comment never ends");
      } else {
        return character;
      }
    }
    return undefined;
  }

  /** A scanner at the same place, to look ahead with. */
  fork(): JsonScanner {
    const fork = new JsonScanner(this.text);
    [fork.line, fork.#at, fork.#depth] = [this.line, this.#at, this.#depth];
    return fork;
  }

  /** Yields before each item of an array. The caller reads the item. */
  items(): Generator<void> {
    return this.#entries("[", "]");
  }

  /** Yields each key of an object. The caller reads its value. */
  *keys(): Generator<string> {
    for (const entries = this.#entries("{", "}"); !entries.next().done;) {
      const key = this.#string();
      this.#take(":");
      yield key;
    }
  }

  /** Reads any value as a cell. */
  cell(): Cell {
    const next = this.peek();
    if (next === '"') return trim(this.#string());
    if (next === "{" || next === "[") {
      for (const entries = next === "{" ? this.keys() : this.items(); !entries.next().done;) this.cell();
      return fault(`It is ${next === "{" ? "an object" : "a list"}, not a single value.`);
    }
    LITERAL.lastIndex = this.#at;
    const literal = LITERAL.exec(this.text)?.[0];
    if (literal === undefined) throw this.#invalid("a value should come here");
    this.#at += literal.length;
    if (literal === "null") return null;
    if (/[NI]/.test(literal)) return fault(`${literal} is not a value. Write null where there is none.`);
    return literal === "true" || literal === "false" ? literal : { kind: "number", digits: literal };
  }

  *#entries(open: string, close: string): Generator<void> {
    this.#take(open);
    if (++this.#depth > MAX_DEPTH) throw this.#invalid(`it is nested more than ${MAX_DEPTH} deep`);
    while (this.peek() !== close) {
      yield;
      if (this.peek() !== close) this.#take(",");
    }
    this.#depth--;
    this.#at++;
  }

  #take(character: string): void {
    if (this.peek() !== character)
      throw this.#invalid(`${character === '"' ? "a double quote" : `"${character}"`} should come here`);
    this.#at++;
  }

  #string(): string {
    this.#take('"');
    const start = this.#at - 1;
    while (this.#at < this.text.length && this.text[this.#at] !== '"') this.#at += this.text[this.#at] === "\\" ? 2 : 1;
    try {
      return JSON.parse(this.text.slice(start, ++this.#at)) as string;
    } catch {
      throw this.#invalid("a string has a line break, a tab or a bad escape");
    }
  }

  #invalid(cause: string): TableError {
    const isAtEnd = this.#at >= this.text.length;
    return refusal(`The JSON is not valid on line ${this.line}: ${isAtEnd ? "it is cut short" : cause}.`);
  }
}
