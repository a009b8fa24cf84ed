import type { ReactNode } from "react";
import type { Match, ReviewPart } from "../../credentials-src/presentation/index.ts";
import type { Credential } from "../../credentials-src/registry/index.ts";
import { FEW_VALUES } from "../../credentials-src/request/index.ts";
import { visible } from "../../credentials-src/core/index.ts";
import { ClaimList } from "../claims/ClaimList.tsx";
import { ConditionList } from "../claims/ConditionList.tsx";
import { claimLabel } from "../claims/words.ts";
import { describeRegistry, IssuerName } from "../registry/IssuerName.tsx";
import { RegistryFacts } from "../registry/RegistryFacts.tsx";
import { Select } from "../ui/fields.tsx";
import { count, longTime, shorten } from "../ui/text.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import { Term } from "./Term.tsx";

/** Below this, a guess at who the holder is has a fair chance. */
const SMALL_ANONYMITY_SET = 20;

interface PartProps {
  part: ReviewPart;
  match: Match;
}

interface DisclosedProps extends PartProps {
  title: string;
  /** The time until which the answer shows that the credential lasts. */
  validUntil: string;
  onChoose: (index: number) => void;
  onRegistry: (address: string) => void;
}

/** What a request learns of one credential. */
export function Disclosed({ title, part, match, validUntil, onChoose, onRegistry }: DisclosedProps): ReactNode {
  const { registry, issuer, revealed, conditions, valuesLeft, anonymitySet, matches, alternatives } = part;
  const { credential, disclosed } = match;
  const { schema } = registry;
  const seen = Object.keys(disclosed);
  const exact = seen.filter((name) => !revealed.includes(name));
  const fitting = alternatives.filter(({ fits }) => fits);
  return (
    <>
      <Term icon="card" title={title}>
        <p>
          <strong>
            <Untrusted text={schema.name} quoted />
          </strong>{" "}
          from <IssuerName registry={registry.address} issuer={issuer} />
        </p>
        {alternatives.length > 0 && (
          <p>
            They accept {alternatives.length} kinds, and <strong>learn that you used this one</strong>.
          </p>
        )}
        {fitting.length > 1 && (
          <Select
            label="Answer with"
            value={registry.address}
            options={fitting.map((other) => [other.registry, describeRegistry(other)])}
            onChange={onRegistry}
          />
        )}
        {matches.length > 1 && (
          <Select
            label={`${matches.length} of yours fit. Use`}
            value={String(credential.index)}
            options={matches.map((other) => [String(other.credential.index), summaryOf(other.credential)])}
            onChange={(index) => onChoose(Number(index))}
          />
        )}
        {anonymitySet < SMALL_ANONYMITY_SET && (
          <p className="caution">
            Only {count(anonymitySet, "such credential")} {anonymitySet === 1 ? "is" : "are"} in use, so they may guess
            who you are.
          </p>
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
        {conditions.length > 0 && <ConditionList schema={schema} conditions={conditions} />}
        <p>
          {part.namesRoot ? "It was not revoked at a moment that they chose" : "It is not revoked"}, and lasts at least
          until {longTime(validUntil)}.
        </p>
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
    </>
  );
}

/** What stays with the holder, and the details of the credential's source. */
export function Undisclosed({
  part,
  match: { disclosed },
  showsAccount,
}: PartProps & { showsAccount: boolean }): ReactNode {
  const { registry, issuer, conditions, anonymitySet } = part;
  const hidden = [
    ...part.hidden
      .filter((name) => !Object.hasOwn(disclosed, name))
      .map((name) => claimLabel(name) + (conditions.some(({ claim }) => claim === name) ? " (beyond the above)" : "")),
    "Expiry date",
    ...(showsAccount ? [] : ["Your account's address"]),
  ];
  return (
    <>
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
          {part.namesRoot
            ? `At that moment the registry had ${count(anonymitySet, "credential")} in use.`
            : `The registry has ${count(anonymitySet, "credential")} that ${anonymitySet === 1 ? "is" : "are"} not revoked.`}{" "}
          You hide among those that fit what you share, which may be far fewer.
        </p>
      </Term>
      <Term icon="issuer" title="Where it is from">
        <RegistryFacts registry={registry} issuer={issuer} />
      </Term>
    </>
  );
}

function summaryOf({ index, claims }: Credential): string {
  const values = Object.values(claims).filter((value) => typeof value === "string");
  return `Entry ${index}: ${shorten(values.map((value) => visible(value)).join(", "), 70)}`;
}
