import type { ReactNode } from "react";
import type { Match, ReviewPart } from "../../credentials-src/presentation/review.ts";
import type { Credential } from "../../credentials-src/registry/credential.ts";
import { FEW_VALUES } from "../../credentials-src/request/values-left.ts";
import { visible } from "../../credentials-src/text.ts";
import { ClaimList } from "../claims/ClaimList.tsx";
import { ConditionList } from "../claims/ConditionList.tsx";
import { claimLabel } from "../claims/words.ts";
import { RegistryFacts } from "../registry/RegistryFacts.tsx";
import { Select } from "../ui/fields.tsx";
import { Notice } from "../ui/Notice.tsx";
import { count, longTime, shorten } from "../ui/text.ts";
import { Term } from "./Term.tsx";

/** Below this, a guess at who the holder is has a fair chance. */
const SMALL_ANONYMITY_SET = 20;

interface ConsentPartProps {
  title: string;
  part: ReviewPart;
  match: Match;
  /** The time until which the answer shows that the credential lasts. */
  validUntil: string;
  onChoose: (index: number) => void;
}

/** What a request learns of one credential. */
export function ConsentPart({ title, part, match, validUntil, onChoose }: ConsentPartProps): ReactNode {
  const { registry, issuer, revealed, conditions, valuesLeft, anonymitySet, matches } = part;
  const { credential, disclosed, addresses } = match;
  const { schema } = registry;
  const seen = Object.keys(disclosed);
  const exact = seen.filter((name) => !revealed.includes(name));
  const hidden = [
    ...part.hidden
      .filter((name) => !seen.includes(name))
      .map((name) => claimLabel(name) + (conditions.some(({ claim }) => claim === name) ? " (beyond the above)" : "")),
    "Expiry date",
    ...(addresses.length > 0 ? [] : ["Your account's address"]),
  ];
  return (
    <>
      <Term icon="card" title={title}>
        <RegistryFacts registry={registry} issuer={issuer} />
        {matches.length > 1 && (
          <Select
            label={`${matches.length} of yours fit. Use`}
            value={String(credential.index)}
            options={matches.map((other) => [String(other.credential.index), summaryOf(other.credential)])}
            onChange={(index) => onChoose(Number(index))}
          />
        )}
      </Term>
      <Term icon="eye" title="They will see">
        {seen.length > 0 ? <ClaimList schema={schema} claims={disclosed} /> : <p>None of its values.</p>}
        {exact.length > 0 && (
          <p>
            The conditions leave only one value, so they learn <strong>exactly</strong>:{" "}
            <bdi>{exact.map(claimLabel).join(", ")}</bdi>.
          </p>
        )}
      </Term>
      <Term icon="check" title="They will only learn that">
        <p>You hold this credential. It is not revoked, and lasts at least until {longTime(validUntil)}.</p>
        {conditions.length > 0 && <ConditionList schema={schema} conditions={conditions} />}
        {valuesLeft.map(
          ({ claim, count: left }) =>
            left > 1 &&
            left <= FEW_VALUES && (
              <p key={claim}>
                That leaves <strong>{count(left, "value")}</strong> for <bdi>{claimLabel(claim)}</bdi>, and fewer if
                some are values that nobody has.
              </p>
            ),
        )}
      </Term>
      <Term icon="lock" title="Stays hidden">
        <ul className="chips">
          {hidden.map((label, i) => (
            <li key={i}>
              <bdi>{label}</bdi>
            </li>
          ))}
        </ul>
      </Term>
      <Term icon="people" title="Who you hide among">
        <p>
          The registry has {count(anonymitySet, "credential")} that {anonymitySet === 1 ? "is" : "are"} not revoked. You
          hide among those that fit what you share, which may be far fewer.
        </p>
        {anonymitySet < SMALL_ANONYMITY_SET && (
          <Notice tone="warning">
            <p>That is a small crowd. Someone who knows its members, as the issuer does, may guess that it is you.</p>
          </Notice>
        )}
      </Term>
    </>
  );
}

function summaryOf({ index, claims }: Credential): string {
  const values = Object.values(claims).filter((value) => typeof value === "string");
  return `Entry ${index}: ${shorten(values.map((value) => visible(value)).join(", "), 70)}`;
}
