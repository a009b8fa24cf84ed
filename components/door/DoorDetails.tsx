import type { ReactNode } from "react";
import { AskedList } from "../claims/AskedList.tsx";
import { Receive } from "../exchange/Receive.tsx";
import { Share } from "../exchange/Share.tsx";
import type { Route } from "../site/routes.ts";
import { toJson } from "../ui/files.ts";
import { Notes } from "../ui/Notice.tsx";
import { longTime } from "../ui/text.ts";
import type { OwnRequest } from "../verifier/requests.ts";
import { UsedAnswers } from "../verifier/UsedAnswers.tsx";

interface DoorDetailsProps {
  own: OwnRequest;
  /** The page on which guests answer. */
  route: Route;
  onAnswer: (text: string) => void;
}

/** What a door asks, and the ways to work it without its screen or its camera. */
export default function DoorDetails({ own: { request, warnings = [] }, route, onAnswer }: DoorDetailsProps): ReactNode {
  return (
    <>
      <Notes tone="warning" notes={warnings} />
      <Share noun="request" route={route} file={{ name: "request.json", text: toJson(request) }}>
        <AskedList credentials={request.credentials} />
        <p>
          Print the code or send its link, and guests can answer ahead. It is open until{" "}
          {longTime(request.deadline ?? 0)}.
        </p>
      </Share>
      <Receive label="An answer that will not scan" action="Check" onText={onAnswer} />
      {request.scope !== null && <UsedAnswers />}
    </>
  );
}
