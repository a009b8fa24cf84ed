import { lazy, useState, type ReactNode } from "react";
import { isAtStep, TOUR_QUERY } from "../home/tour.ts";
import { Link } from "../site/Link.tsx";
import { useSearchParam } from "../site/location.ts";
import { site } from "../site/site.ts";
import { Deferred } from "../ui/Deferred.tsx";
import { newRequestDraft, type RequestDraft } from "./request-draft.ts";
import { RequestBuilder } from "./RequestBuilder.tsx";
import { RequestList } from "./RequestList.tsx";
import type { OwnRequest } from "./requests.ts";

const RequestView = lazy(() => import("./RequestView.tsx"));

export default function VerifierHome(): ReactNode {
  const registry = useSearchParam("registry") ?? site().samples?.registry ?? "";
  return <Requests key={registry} registry={registry} />;
}

function firstDraft(registry: string): RequestDraft {
  const draft = newRequestDraft(registry);
  return isAtStep("ask")
    ? { ...draft, audience: "The Boathouse Bar", parts: [{ registry, query: TOUR_QUERY }] }
    : draft;
}

function Requests({ registry }: { registry: string }): ReactNode {
  const [draft, setDraft] = useState(() => firstDraft(registry));
  const [opened, setOpened] = useState<OwnRequest>();
  if (opened) {
    return (
      <Deferred>
        <RequestView key={opened.request.nonce} own={opened} onOpen={setOpened} />
      </Deferred>
    );
  }
  return (
    <>
      <Link className="option" to={{ path: "/check/" }}>
        <strong>Check a presentation</strong> <span className="hint">Scan or paste what a holder shows you.</span>
      </Link>
      <RequestBuilder draft={draft} onChange={setDraft} onMade={setOpened} />
      <RequestList onOpen={setOpened} />
    </>
  );
}
