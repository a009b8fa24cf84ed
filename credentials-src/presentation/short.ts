/** A presentation that names its request by a hash, and so fits a small QR code whatever was asked. */
import {
  bytesToBigInt,
  bytesToHex,
  concatBytes,
  hexToBytes,
  numberToBytes,
  slice,
  stringToBytes,
  type Hex,
} from "viem";
import { decodeChecked, encodeChecked } from "../core/checksum.ts";
import { joinLines, malformed, MAX_DOCUMENT_LENGTH, readJson, requireVersion } from "../core/document.ts";
import { hashRequest, MAX_CREDENTIALS, type PresentationRequest } from "../request/request.ts";
import { formatTime, timeToSeconds } from "../schema/time.ts";
import { compressProof, expandProof } from "./points.ts";
import { parsePresentation, type Presentation } from "./presentation.ts";
import { joinWords, PROOF_FORMATS, proofWords } from "./proof.ts";

export interface ShortAnswer {
  isFor(request: PresentationRequest): boolean;
  /** The whole presentation, taking this for its request. */
  expand(request: PresentationRequest): Promise<Presentation>;
}

const LINE = /zkanswer(\d+)\.([\w-]*)/;

/** The hash only finds the request. It is the proof that binds to it. */
const ID_BYTES = 8;
const COMPRESSED_WORDS = 4;
/** Added to an answer's count of words when a registry's address follows. */
const NAMES_REGISTRY = 128;

const idOf = (request: PresentationRequest): Hex => slice(hashRequest(request), 0, ID_BYTES);

/**
 * A presentation as one line of about 360 characters, without its request. `verify` takes it in the presentation's
 * place, but only the verifier who has the request can read it.
 */
export function packShortAnswer(input: unknown): string {
  const { request, scope, pseudonym, validUntil, answers } = parsePresentation(input);
  const packed = answers.flatMap(({ registry, root, proof }) => {
    const given = proofWords(proof);
    const words = given.length === PROOF_FORMATS.groth16.words ? compressProof(given) : given;
    const head = Uint8Array.of(words.length + (registry ? NAMES_REGISTRY : 0));
    return [head, ...[registry ?? "0x", root, joinWords(words)].map((hex) => hexToBytes(hex as Hex))];
  });
  const body = concatBytes([
    ...[idOf(request), scope, pseudonym].map((hex) => hexToBytes(hex)),
    numberToBytes(timeToSeconds(validUntil) ?? 0, { size: 5 }),
    Uint8Array.of(answers.length),
    ...packed,
    stringToBytes(JSON.stringify(answers.map(({ revealed }) => revealed))),
  ]);
  return `zkanswer2.${encodeChecked(body)}`;
}

/** The short answer in pasted text or in a link, or undefined if there is none. */
export function shortAnswerIn(input: unknown): ShortAnswer | undefined {
  if (typeof input !== "string" || input.length > MAX_DOCUMENT_LENGTH || /^\s*[{[]/.test(input)) return undefined;
  // Either words follow the line, or the line was wrapped.
  const matches = [LINE.exec(input), LINE.exec(joinLines(input))].filter((match) => match !== null);
  if (matches.length === 0) return undefined;
  requireVersion("presentation", Number(matches[0][1]), [2]);
  const body = matches.map((match) => decodeChecked(match[2])).find(Boolean);
  if (!body) throw damaged();
  return {
    isFor: (request) => idOf(request) === bytesToHex(body.subarray(0, ID_BYTES)),
    expand: (request) => expand(body, request),
  };
}

async function expand(body: Uint8Array, request: PresentationRequest): Promise<Presentation> {
  let offset = ID_BYTES;
  const take = (length: number): Uint8Array => {
    if (offset + length > body.length) throw damaged();
    return body.subarray(offset, (offset += length));
  };
  const [scope, pseudonym] = [bytesToHex(take(32)), bytesToHex(take(32))];
  const validUntil = formatTime(Number(bytesToBigInt(take(5))));
  const [count] = take(1);
  if (count > MAX_CREDENTIALS) throw damaged();

  const answers: object[] = [];
  while (answers.length < count) {
    const [head] = take(1);
    const choice = head >= NAMES_REGISTRY && { registry: bytesToHex(take(20)) };
    const root = bytesToHex(take(32));
    const words = proofWords(bytesToHex(take(32 * (head % NAMES_REGISTRY))));
    answers.push({
      ...choice,
      root,
      proof: joinWords(words.length === COMPRESSED_WORDS ? await expandProof(words) : words),
    });
  }
  const revealed = readJson("presentation", new TextDecoder().decode(body.subarray(offset)));
  if (!Array.isArray(revealed) || revealed.length !== count) throw damaged();
  return parsePresentation({
    type: "zkcred/presentation",
    version: request.version,
    request,
    scope,
    pseudonym,
    validUntil,
    answers: answers.map((answer, i) => ({ ...answer, revealed: revealed[i] as unknown })),
  });
}

function damaged(): Error {
  return malformed("presentation", "it was cut short or mistyped");
}
