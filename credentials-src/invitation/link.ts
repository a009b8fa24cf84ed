/** An invitation's link. */
import { concatBytes } from "@noble/hashes/utils.js";
import { bytesToHex, bytesToNumber, getAddress, hexToBytes, numberToBytes, type Address } from "viem";
import { decodeChecked, encodeChecked } from "../core/checksum.ts";
import { joinLines, malformed, requireVersion } from "../core/document.ts";
import { InputError } from "../core/errors.ts";

/** What a link carries. Whoever has `secret` can read the invitation, and redeem it. */
export interface Link {
  chainId: number;
  registry: Address;
  number: number;
  secret: Uint8Array;
}

export const SECRET_BYTES = 16;
/** With its checksum, a code of this length ends in a letter, which no mail program takes for punctuation. */
const CODE_BYTES = 8 + 20 + 4 + SECRET_BYTES;
/** Mail systems wrap a link in one of their own, which stays far below this. */
const MAX_LINK_LENGTH = 8192;

/** The line that goes into the fragment of a link. */
export function formatCode({ chainId, registry, number, secret }: Link): string {
  const place = [numberToBytes(chainId, { size: 8 }), hexToBytes(registry), numberToBytes(number, { size: 4 })];
  return `zkinvite2.${encodeChecked(concatBytes(...place, secret))}`;
}

/**
 * The link to send for an invitation's code.
 *
 * @param site Where the web app is served, such as `https://club.example/credentials`.
 */
export function invitationLink(site: string, code: string): string {
  const url = URL.canParse(site) ? new URL(site) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.search + url.hash + url.username + url.password !== "") {
    throw new InputError("bad-site", "The site's address must be like https://club.example, with no ? or # in it.");
  }
  return `${url.origin}${url.pathname.replace(/\/$/, "")}/redeem/#${code}`;
}

/** Reads a link or its code. No error quotes it. */
export function parseLink(text: string): Link {
  // A code has 70 characters, so words that follow it in a message do no harm.
  const [match, ...others] = joinLines(text.slice(0, MAX_LINK_LENGTH)).matchAll(/zkinvite(\d{1,6})\.([\w-]{0,70})/g);
  if (others.some(([code]) => code !== match[0])) throw malformed("link", "there are several here. Give only your own");
  if (match) requireVersion("link", Number(match[1]), [2]);
  const bytes = match ? decodeChecked(match[2]) : undefined;
  if (bytes?.length !== CODE_BYTES) {
    const cause = match ? "it was cut short or mistyped" : "the part after the # is missing";
    throw malformed("link", `${cause}. Copy the whole link from the message, or ask its sender for it again`);
  }
  return {
    chainId: bytesToNumber(bytes.subarray(0, 8)),
    registry: getAddress(bytesToHex(bytes.subarray(8, 28))),
    number: bytesToNumber(bytes.subarray(28, 32)),
    secret: bytes.subarray(32),
  };
}
