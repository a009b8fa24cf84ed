import { lazy, useState, type ReactNode } from "react";
import { isAtStep, TOUR_QUERY } from "../home/tour.ts";
import { Link } from "../site/Link.tsx";
import { useFragment, useSearchParam, withQuery } from "../site/location.ts";
import { preference } from "../site/preferences.ts";
import { go } from "../site/routes.ts";
import { site } from "../site/site.ts";
import { Deferred } from "../ui/Deferred.tsx";
import { newRequestDraft, type RequestDraft } from "./request-draft.ts";
import { RequestBuilder } from "./RequestBuilder.tsx";
import { RequestList } from "./RequestList.tsx";
import { routeOf, type OwnRequest } from "./requests.ts";
import { WithRequest } from "./WithRequest.tsx";

const RequestView = lazy(() => import("./RequestView.tsx"));

export default function VerifierHome(): ReactNode {
  const registry = useSearchParam("registry") ?? site().samples?.registry ?? "";
  const nonce = useFragment();
  if (nonce === "") return <Requests key={registry} registry={registry} />;
  return (
    <Deferred>
      <WithRequest nonce={nonce}>{(own) => <RequestView key={nonce} own={own} onOpen={open} />}</WithRequest>
    </Deferred>
  );
}

function open(own: OwnRequest | undefined): void {
  void go(own ? routeOf(own) : withQuery("/verifier/"));
}

function firstDraft(registry: string): RequestDraft {
  const draft = newRequestDraft(registry);
  return isAtStep("ask")
    ? { ...draft, audience: "The Boathouse Bar", parts: [[{ registry, query: TOUR_QUERY }]] }
    : draft;
}

function Requests({ registry }: { registry: string }): ReactNode {
  const kept = preference<RequestDraft>(`request-draft/${registry}`, "sessionStorage");
  const [draft, setDraft] = useState(() => kept.get() ?? firstDraft(registry));
  return (
    <>
      <Link className="option" to={{ path: "/check/" }}>
        <strong>Check a presentation</strong> <span className="hint">Scan or paste what a holder shows you.</span>
      </Link>
      <RequestBuilder draft={draft} onChange={(changed) => (kept.set(changed), setDraft(changed))} onMade={open} />
      <RequestList onOpen={open} />
    </>
  );
}
