import { useCallback, useEffect, useState, type ReactNode } from "react";
import { ZkcredError } from "../../credentials-src/core/index.ts";
import type { Presentation } from "../../credentials-src/presentation/index.ts";
import type { PresentationRequest } from "../../credentials-src/request/index.ts";
import { Receive } from "../exchange/Receive.tsx";
import { finishStep } from "../home/tour.ts";
import { queryClient } from "../site/queries.ts";
import { Action } from "../ui/Action.tsx";
import { Button } from "../ui/Button.tsx";
import { Details } from "../ui/Details.tsx";
import { download, toJson } from "../ui/files.ts";
import { describeError } from "../ui/Problem.tsx";
import { useTask } from "../ui/use-task.ts";
import { Waiting } from "../ui/Waiting.tsx";
import type { Outcome } from "./check.ts";
import { Findings } from "./Findings.tsx";
import { storeForOneScreen } from "./replay-store.ts";
import { UsedAnswers } from "./UsedAnswers.tsx";
import { VerdictBanner } from "./VerdictBanner.tsx";

interface ResultProps {
  text: string;
  /** The request that it has to answer. */
  request?: PresentationRequest;
}

/** Checks one presentation, as often as the verifier likes. */
export function Result({ text, request: pinned }: ResultProps): ReactNode {
  const [store] = useState(storeForOneScreen);
  const [supplied, setSupplied] = useState<PresentationRequest>();
  const request = pinned ?? supplied;
  const { run, result: outcome, error } = useTask<Outcome>();

  const check = useCallback(
    (onchain: boolean) =>
      run(async () => {
        const checked = await (await import("./check.ts")).check(text, { request, onchain, store });
        if (checked.verdict.valid) finishStep("verify");
        void queryClient.invalidateQueries({ queryKey: ["spent"] });
        return checked;
      }),
    [run, text, request, store],
  );
  useEffect(() => check(false), [check]);

  async function supply(given: string): Promise<void> {
    setSupplied((await import("../../credentials-src/request/index.ts")).parseRequest(given));
  }

  if (!outcome && error === undefined) return <Waiting>Checking…</Waiting>;
  const isCredential = outcome && !outcome.presentation;
  const lacksRequest = error instanceof ZkcredError && error.code === "no-request";
  return (
    <section className="result" aria-label="Result">
      {outcome ? (
        <Findings outcome={outcome} />
      ) : (
        <VerdictBanner kind="unknown">
          {describeError(error).replace("is not valid:", "cannot be read:")} This is neither a yes nor a no.
        </VerdictBanner>
      )}
      <div className="findings stack">
        <div className="row">
          <Button onClick={() => check(false)}>Check again</Button>
          {!isCredential && <Button onClick={() => check(true)}>Check through the contract</Button>}
        </div>
        <p className="hint">
          {isCredential
            ? "This is an exported credential. No contract can check one."
            : "The contract's check is free, but the node gets to see the presentation."}
        </p>
        {!pinned && (lacksRequest || (outcome?.presentation && (supplied || !outcome.request))) && (
          <Details title="Did you make the request somewhere else?" open={lacksRequest}>
            <p className="hint">Use only your own copy of it, never one that the holder gives you.</p>
            <Receive label="Your request" action="Check against it" onText={supply} />
          </Details>
        )}
        {!pinned && outcome?.request?.scope && <UsedAnswers />}
        {outcome?.verdict.valid && outcome.presentation && (
          <Details title="Export as a W3C presentation">
            <Export presentation={outcome.presentation} />
          </Details>
        )}
      </div>
    </section>
  );
}

function Export({ presentation }: { presentation: Presentation }): ReactNode {
  const task = useTask();

  async function save(): Promise<void> {
    const { toVerifiablePresentation } = await import("../../credentials-src/standards/index.ts");
    const { getConnection } = await import("../site/connection.ts");
    download("presentation.w3c.json", toJson(await toVerifiablePresentation(await getConnection(), presentation)));
  }

  return (
    <>
      <p className="hint">
        This page reads the file back. Other wallets can read it, but cannot check its type of proof.
      </p>
      <Action icon="download" task={task} onClick={() => task.run(save)}>
        Export
      </Action>
    </>
  );
}
