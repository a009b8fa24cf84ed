import type { ReactNode } from "react";
import type { Verdict } from "../../credentials-src/presentation/index.ts";
import { printable } from "../../credentials-src/core/index.ts";
import { ClaimList } from "../claims/ClaimList.tsx";
import { ConditionList } from "../claims/ConditionList.tsx";
import { claimLabel } from "../claims/words.ts";
import { RegistryFacts } from "../registry/RegistryFacts.tsx";
import { Fact, Facts } from "../ui/Facts.tsx";
import { Notice } from "../ui/Notice.tsx";
import { longTime, shorten } from "../ui/text.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import type { Outcome } from "./check.ts";
import { VerdictBanner } from "./VerdictBanner.tsx";

/** The verdict of a check that could be made, and what it rests on. */
export function Findings({ outcome }: { outcome: Outcome }): ReactNode {
  const { verdict, request, registries, isByContract, time } = outcome;
  const { valid, replayable, credentials, block } = verdict;
  return (
    <>
      <Headline verdict={verdict} />
      <div className="findings stack">
        {valid && replayable && (
          <Notice tone="warning">
            <p>
              The holder chose the registry and the conditions, and anyone can create a registry with any name. Compare
              the addresses below with those you trust. To rule out a copy, make a request.
            </p>
          </Notice>
        )}
        {credentials.map(({ issuer, revealed, conditions, inconclusive = [] }, i) => (
          <div key={registries[i].address} className="stack">
            {conditions.length > 0 && (
              <div className="stack tight">
                <h3>Proved to be true</h3>
                <ConditionList schema={registries[i].schema} conditions={conditions} />
              </div>
            )}
            {inconclusive.length > 0 && (
              <Notice tone="warning">
                <p>
                  <strong>
                    Ruling out values of{" "}
                    <bdi>{[...new Set(inconclusive.map(({ claim }) => claimLabel(claim)))].join(", ")}</bdi> shows
                    nothing here.
                  </strong>{" "}
                  The holder chose the spellings to rule out, and could pass that with any value. Ask with a request of
                  your own.
                </p>
              </Notice>
            )}
            {Object.keys(revealed).length > 0 && (
              <div className="stack tight">
                <h3>Shown to you</h3>
                <ClaimList schema={registries[i].schema} claims={revealed} />
              </div>
            )}
            <div className="stack tight">
              <h3>
                {credentials.length > 1 ? `From credential ${i + 1} of ${credentials.length}` : "From this credential"}
              </h3>
              <RegistryFacts registry={registries[i]} issuer={issuer} />
            </div>
          </div>
        ))}
        <Facts>
          {valid && request && (
            <Fact name="Asked as">
              <Untrusted text={request.audience} quoted />
            </Fact>
          )}
          {valid && request?.scope && (
            <Fact name="Pseudonym">
              <code>{verdict.pseudonym}</code>
            </Fact>
          )}
          <Fact name="Checked">
            {isByContract ? "By the contract" : "In this page"}, against block {block.number}, on {longTime(time)}
          </Fact>
          {verdict.developmentKeys && (
            <Fact name="Keys">For development only, or not known here: their maker could forge proofs.</Fact>
          )}
        </Facts>
      </div>
    </>
  );
}

function Headline({ verdict: { valid, replayable, message, credentials } }: { verdict: Verdict }): ReactNode {
  if (!valid) return <VerdictBanner kind="rejected">{shorten(printable(message), 300)}</VerdictBanner>;
  if (replayable) {
    return (
      <VerdictBanner kind="replayable">
        The proof holds, but it answers no request made here. Whoever shows it may have copied it from someone else.
      </VerdictBanner>
    );
  }
  return (
    <VerdictBanner kind="valid">
      It answers your request.{" "}
      {credentials.length > 1 ? "One person holds the credentials, and none is" : "The credential is not"} revoked or
      expired.
    </VerdictBanner>
  );
}
