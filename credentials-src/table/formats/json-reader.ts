import { createScanner, type JSONScanner } from "jsonc-parser";
import { refusal, type TableError } from "../error.ts";
import { pastLimit } from "../limits.ts";
import { fault, trim, type Cell } from "../sheet.ts";

const MAX_DEPTH = 64;

/** The scanner joins the pieces of a string one by one, and millions of them would take it gigabytes. */
const MILLION_ESCAPES = /"(?:[^"\\\r\n]*\\.){1000000}/y;

/**
 * Walks through jsonc-parser's tokens value by value. That library's own parsers take only one value, and no NaN, which
 * data tools write. Unlike `JSON.parse`, this keeps every digit of a number, shows a repeated key, knows its line and
 * can be stopped at a limit.
 */
export class JsonReader {
  readonly #scanner: JSONScanner;
  /** The next token as it is written. It is empty at the end. */
  #token = "";

  constructor(
    private readonly text: string,
    private lineOffset = 1,
    private depth = 0,
  ) {
    this.#scanner = createScanner(text);
    this.#advance();
  }

  /** The line of the next value. */
  get line(): number {
    return this.lineOffset + this.#scanner.getTokenStartLine();
  }

  /** The first character of the next token, or undefined at the end. */
  peek(): string | undefined {
    return this.#token[0];
  }

  /** A reader at the same place, to look ahead with. */
  fork(): JsonReader {
    return new JsonReader(this.text.slice(this.#scanner.getTokenOffset()), this.line, this.depth);
  }

  /** Yields before each item of an array. The caller reads the item. */
  items(): Generator<void> {
    return this.#entries("[", "]");
  }

  /** Yields each key of an object. The caller reads its value. */
  *keys(): Generator<string> {
    for (const entries = this.#entries("{", "}"); !entries.next().done;) {
      const key = this.#take('"');
      this.#take(":");
      yield key;
    }
  }

  /** Reads any value as a cell. */
  cell(): Cell {
    if (this.peek() === '"') return trim(this.#take('"'));
    const token = this.#token;
    if (token === "{" || token === "[") {
      for (const entries = token === "{" ? this.keys() : this.items(); !entries.next().done;) this.cell();
      return fault(`It is ${token === "{" ? "an object" : "a list"}, not a single value.`);
    }
    // The sign of -Infinity is a token of its own.
    if (token === "-") this.#advance();
    const literal = token === "-" ? `-${this.#token}` : token;
    const isNumber = /^-?\d/.test(token);
    if (!isNumber && !/^(true|false|null|NaN|-?Infinity)$/.test(literal))
      throw this.#invalid("a value should come here");
    this.#advance();
    if (isNumber) return { kind: "number", digits: literal };
    if (literal === "null") return null;
    return /[NI]/.test(literal) ? fault(`${literal} is not a value. Write null where there is none.`) : literal;
  }

  *#entries(open: string, close: string): Generator<void> {
    this.#take(open);
    if (++this.depth > MAX_DEPTH) throw this.#invalid(`it is nested more than ${MAX_DEPTH} deep`);
    while (this.peek() !== close) {
      yield;
      if (this.peek() !== close) this.#take(",");
    }
    this.depth--;
    this.#advance();
  }

  /** Passes a token that starts with `first`, and returns its text if it is a string. */
  #take(first: string): string {
    if (this.peek() !== first)
      throw this.#invalid(`${first === '"' ? "a double quote" : `"${first}"`} should come here`);
    const value = this.#scanner.getTokenValue();
    this.#advance();
    return value;
  }

  #advance(): void {
    const scanner = this.#scanner;
    do {
      scanner.setPosition((MILLION_ESCAPES.lastIndex = this.#skipSpace(scanner.getPosition())));
      if (MILLION_ESCAPES.test(this.text)) throw pastLimit("valueLength");
      scanner.scan();
      this.#token = this.text.slice(scanner.getTokenOffset(), scanner.getPosition());
      if (!scanner.getTokenError()) continue;
      if (this.peek() === "/") throw this.#invalid("a comment never ends");
      if (scanner.getPosition() >= this.text.length) this.#token = "";
      throw this.#invalid(
        this.peek() === '"' ? "a string has a line break, a tab or a bad escape" : "a number is incomplete",
      );
    } while (/^\/[/*]/.test(this.#token));
  }

  /** The scanner would make a token of each line break, and join spaces one by one. */
  #skipSpace(from: number): number {
    for (let at = from; ; at++) {
      const character = this.text[at];
      if (character === "\n" || (character === "\r" && this.text[at + 1] !== "\n")) this.lineOffset++;
      else if (character !== " " && character !== "\t" && character !== "\r") return at;
    }
  }

  #invalid(cause: string): TableError {
    return refusal(`The JSON is not valid on line ${this.line}: ${this.#token === "" ? "it is cut short" : cause}.`);
  }
}
