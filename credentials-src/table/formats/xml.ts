import { SaxesParser } from "saxes";
import { refusal } from "../error.ts";
import { markedEncoding } from "./encoding.ts";
import { damaged, type Zip } from "./zip.ts";

export type Attributes = Partial<Record<string, string>>;

/** Names come without their prefix. */
export interface XmlHandlers {
  open(name: string, attributes: Attributes, parent: string | undefined): void;
  /** `path` has the elements that are open, outermost first. */
  text?(text: string, path: readonly string[]): void;
  close?(name: string, parent: string | undefined): void;
}

const MAX_DEPTH = 64;
/** The most that may lie between two tags, or in one. The parser holds it all in memory. */
const MAX_TOKEN_BYTES = 2 ** 22;

/** Parses a part of a workbook, and yields after each piece so that the caller can pass on results or stop. */
export function* streamXml(zip: Zip, path: string, handlers: XmlHandlers): Generator<void> {
  const parser = new SaxesParser({ position: false, xmlns: false });
  const stack: string[] = [];
  let bytesSinceTag = 0;
  const onText = (text: string): void => handlers.text?.(text, stack);
  parser.on("error", () => {
    throw damaged();
  });
  parser.on("doctype", () => {
    throw refusal("The workbook defines XML entities, which no spreadsheet does. It was not read.");
  });
  parser.on("opentag", ({ name, attributes }) => {
    bytesSinceTag = 0;
    if (stack.push(name.slice(name.indexOf(":") + 1)) > MAX_DEPTH) throw damaged();
    handlers.open(stack[stack.length - 1], attributes, stack.at(-2));
  });
  parser.on("closetag", () => {
    const name = stack.pop();
    if (name !== undefined) handlers.close?.(name, stack.at(-1));
  });
  parser.on("text", onText);
  parser.on("cdata", onText);

  let decoder: TextDecoder | undefined;
  for (const piece of zip.open(path)) {
    if (piece.length === 0) continue;
    if (bytesSinceTag > MAX_TOKEN_BYTES) throw damaged();
    bytesSinceTag += piece.length;
    decoder ??= new TextDecoder(markedEncoding(piece));
    parser.write(decoder.decode(piece, { stream: true }));
    yield;
  }
  parser.close();
}

export function readXml(zip: Zip, path: string, handlers: XmlHandlers): void {
  const pieces = streamXml(zip, path, handlers);
  while (!pieces.next().done);
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === "1" || attribute === "true";
}
