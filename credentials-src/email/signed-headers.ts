/** Reads signed headers as circuits/lib/mail does, so that a mail which it would refuse gets a reason before any proof. */
import { base64 } from "@scure/base";
import { InputError, quote } from "../core/errors.ts";
import { FIELD_ORDER } from "../core/field.ts";
import { signedText } from "./dkim.ts";
import { fromBinary, valueOf, type MailField } from "./mail-file.ts";

export const MAX_HEADER_BYTES = 1024;
export const MAX_DOMAIN_BYTES = 124;
export const MAX_LOCAL_PART_BYTES = 64;
const MAX_SUBJECT_BYTES = 96;

export interface SignedHeaders {
  text: string;
  /** The sender's address in lower case. `mailbox` leaves out a `+` and what follows it. */
  mailbox: string;
  domain: string;
  /** With no white space around it. */
  subject: string;
  fingerprint: bigint;
}

/** What to do about a header that is too long, by its name. */
const REMEDIES: [RegExp, string][] = [
  [/^autocrypt/, "It is your OpenPGP key. Turn off sending that in your mail program, or use the webmail."],
  [/^(to|cc|references|in-reply-to|thread-|subject)/, "Write a new mail, not a reply, to a single address."],
  [/^from$/, "Shorten the name that you send under."],
  [/^(dkim-signature|x-)/, "The domain's server adds it, so only the domain's administrator can change that."],
];

const BLANKS = /[ \t\r\n]+/g;

/** A quoted string, or a comment that has no other inside it. */
const QUOTED_OR_COMMENT = /"(?:[^"\\]|\\.)*"|\((?:[^()\\]|\\.)*\)/gs;

/** In these, a quoted string has become one quote, and a comment a space. */
const ADDRESS = / *([^ "<>@]+)@([^ "<>@]+) */.source;
const MAILBOX = new RegExp(`^(?:${ADDRESS}|[^<>@]*<${ADDRESS}> *)$`);

/** @param subjectLength For a sample: its headers are measured as if its subject had this length. */
export function readSignedHeaders(signed: MailField[], subjectLength?: number): SignedHeaders {
  const text = signedText(signed);
  const [from, subject] = ["From", "Subject"].map((name) => onlyField(signed, name));
  const length = text.length + (subjectLength === undefined ? 0 : subjectLength - subject.trim().length);
  if (length > MAX_HEADER_BYTES) throw tooLong(signed, length);
  if (signed.some(({ name }) => name === "list-id" || name === "auto-submitted")) {
    throw new InputError("mail-automatic", "The mail comes from a mailing list or a program. Write one yourself.");
  }
  if (text.includes("\0") || signed.some(({ raw }) => /^[^:]*[ \t]/.test(raw))) {
    throw new InputError("bad-mail", "The mail's signed headers are malformed. Send it from another mail program.");
  }
  const covered = toLowerCase(signedText(signed.slice(0, -1))).replace(BLANKS, "");
  const fingerprint = fromBinary(covered).reduce((sum, byte) => (256n * sum + BigInt(byte)) % FIELD_ORDER, 0n);
  return { text, ...readSender(from), subject: subject.replace(/^ | $/g, ""), fingerprint };
}

/** Names the longest header, leaving out the signature's own unless no other is worth shortening. */
function tooLong(signed: MailField[], length: number): InputError {
  const [longest] = signed.slice(0, -1).sort((a, b) => b.raw.length - a.raw.length);
  const { name, raw } =
    longest.raw.length > length - MAX_HEADER_BYTES
      ? longest
      : signed.reduce((a, b) => (b.raw.length > a.raw.length ? b : a));
  const remedy = REMEDIES.find(([names]) => names.test(name))?.[1] ?? "Send it from another mail program.";
  return new InputError(
    "mail-too-long",
    `The mail's signed headers are too long: ${length} bytes, where ${MAX_HEADER_BYTES} can be proved. ` +
      `The header ${quote(name)} takes ${raw.length} of them. ${remedy}`,
  );
}

/** Whether a subject is a code and nothing else, as it is or as one encoded word. */
export function isCode(subject: string, code: string): boolean {
  const word = /^=\?[^? ]*\?[^? ]*\?([^? ]*)\?=$/.exec(subject)?.[1] ?? subject;
  return subject.length <= MAX_SUBJECT_BYTES && [code, base64.encode(fromBinary(code))].includes(word);
}

export function senderDomainOf(fields: MailField[]): string {
  return readSender(onlyField(fields, "From")).domain;
}

/** The value of a field, with one space for each run of white space. */
function onlyField(signed: MailField[], title: string): string {
  const found = signed.filter(({ name }) => name === title.toLowerCase());
  if (found.length === 1) return valueOf(found[0].raw).replace(BLANKS, " ");
  if (found.length > 1) throw new InputError("bad-mail", `The mail has more than one ${title} header.`);
  throw new InputError(
    "mail-unsigned-field",
    `The mail's signature does not cover a ${title} header, so it cannot show what that says.`,
  );
}

function readSender(from: string): Pick<SignedHeaders, "mailbox" | "domain"> {
  const outline = toLowerCase(from).replace(QUOTED_OR_COMMENT, (found) => (found.startsWith("(") ? " " : '"'));
  const stray = from.replace(QUOTED_OR_COMMENT, "").search(/["(),:;\\]/) >= 0;
  const [localPart, domain] = (MAILBOX.exec(outline)?.slice(1) ?? []).filter(Boolean);
  if (stray || !domain || localPart.length > MAX_LOCAL_PART_BYTES || domain.length > MAX_DOMAIN_BYTES) {
    throw new InputError(
      "mail-sender",
      "The mail's From is not one plain address, with or without a name. Simplify the name that you send under.",
    );
  }
  return { mailbox: localPart.split("+")[0], domain };
}

/** Other bytes than ASCII's letters stay as they are. */
function toLowerCase(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
