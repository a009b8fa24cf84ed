/** What a presentation gives away, for its holder, and what it shows, for its verifier. */
import type { Presentation, Review, Verdict } from "../credentials-src/index.ts";
import { audienceContract, describeCondition, FEW_VALUES } from "../credentials-src/request/index.ts";
import { jsonText, visible } from "../credentials-src/core/index.ts";
import { describeClaims } from "./describe.ts";

/** @param indices The credentials that were chosen. By default, the first that fit. */
export function describeDisclosure(
  { request, parts }: Review,
  { validUntil }: Presentation,
  indices: number[] = [],
): string[] {
  const chosen = parts.map(
    ({ matches }, i) => matches.find(({ credential }) => credential.index === indices[i]) ?? matches[0],
  );
  const addresses = chosen.flatMap((match) => match.addresses.map((name) => visible(name)));
  const means = [
    ...(request.scope === null ? [] : [`your pseudonym for ${jsonText(request.scope)}`]),
    ...(addresses.length === 0 ? [] : [`the address in ${addresses.join(", ")}, here and anywhere else`]),
  ];
  return [
    `For ${request.origin ? `the website ${request.origin}` : jsonText(request.audience)}, valid until ${validUntil}.`,
    ...parts.flatMap(({ registry, revealed, conditions, valuesLeft, alternatives, namesRoot, anonymitySet }, i) => {
      const valuesOf = (names: string[]): string =>
        describeClaims(Object.fromEntries(names.map((name) => [name, chosen[i].disclosed[name]])));
      return [
        `From ${registry.address} it reveals: ${valuesOf(revealed) || "no value directly"}.`,
        ...(alternatives.length > 0
          ? [`  They learn that it is this one of the ${alternatives.length} registries they accept.`]
          : []),
        ...(namesRoot
          ? [`  They chose the moment: it shows that yours was one of the ${anonymitySet} credentials there were then.`]
          : []),
        ...conditions.map((condition) => `  It shows: ${describeCondition(condition)}`),
        ...valuesLeft.flatMap(({ claim, count }) => {
          if (count === 1) return `  So they know exactly: ${valuesOf([claim])}`;
          return count > FEW_VALUES
            ? []
            : `  That leaves ${count} values for ${visible(claim)}, and fewer if some are made up.`;
        }),
      ];
    }),
    ...(chosen.some(({ isNewest }) => isNewest)
      ? ["Yours is the registry's newest credential, so an answer just now hints at it."]
      : []),
    ...(audienceContract(request)
      ? ["It is for a contract, so it becomes public, with the accounts that it names and that send it."]
      : []),
    means.length > 0
      ? `The verifier can recognise you again, by ${means.join(", and by ")}.`
      : "Nothing else links it to you, or to another presentation.",
  ];
}

export function describeVerdict(verdict: Verdict, isOffLocal: boolean): string[] {
  if (!verdict.valid) return [`REJECTED (${verdict.reason}): ${verdict.message}`];
  return [
    `VALID at block ${verdict.block.number}. ${verdict.message}`,
    ...verdict.credentials.flatMap(({ registry, issuer, name, revealed, conditions, inconclusive = [] }) => [
      `  registry ${registry}, named ${jsonText(name)} by its owner ${issuer}`,
      `    revealed: ${describeClaims(revealed) || "nothing"}`,
      ...conditions.map((condition) => `    holds: ${describeCondition(condition)}`),
      ...inconclusive.map(
        ({ claim }) => `    shows nothing of ${visible(claim)}: the holder chose which spellings to rule out`,
      ),
    ]),
    ...(verdict.pseudonym ? [`  pseudonym ${verdict.pseudonym}`] : []),
    ...(verdict.staleSince
      ? [`WITHIN THE GRACE: credentials were corrected since ${verdict.staleSince}, and this may be one.`]
      : []),
    ...(verdict.replayable ? ["REPLAYABLE: it answers no request of yours, so anyone may have copied it."] : []),
    ...(verdict.developmentKeys && isOffLocal
      ? ["DEVELOPMENT KEYS, or keys for e-mail that are not known here: their maker could have forged this."]
      : []),
  ];
}
