import { useQuery } from "@tanstack/react-query";
import { lazy, useRef, type ReactNode } from "react";
import { lockSession, useSession } from "../account/session.ts";
import { Unlocked } from "../account/Unlocked.tsx";
import { Loaded } from "../ui/Loaded.tsx";
import { useTask } from "../ui/use-task.ts";
import { Delivery, type Delivered } from "./Delivery.tsx";
import { readIncoming } from "./incoming.ts";
import type { Incoming } from "./website.ts";
import { RequestSummary } from "./RequestSummary.tsx";

const Answer = lazy(async () => ({ default: (await import("./Answer.tsx")).Answer }));
const Consent = lazy(async () => ({ default: (await import("./Consent.tsx")).Consent }));

/** The request in the page's address, from who asks to the answer. */
export default function LinkedRequest({ text }: { text: string }): ReactNode {
  const reads = useRef(new Set<string>());
  const query = useQuery({
    queryKey: ["incoming", text],
    staleTime: Infinity,
    async queryFn() {
      const isReplacement = reads.current.add(text).size > 1;
      const incoming = await readIncoming(text);
      // The page that opened this window can change its fragment, and so slip another request under the holder's finger.
      if (incoming.website && isReplacement) lockSession();
      return incoming;
    },
  });
  return (
    <Loaded query={query} waiting="Reading the request…">
      {(incoming) => <Steps key={text} {...incoming} />}
    </Loaded>
  );
}

function Steps({ request, website, gate }: Incoming): ReactNode {
  const session = useSession();
  const delivery = useTask<Delivered>();
  // A site hears of a holder who cannot answer only when they press the same button as one who will not.
  const decline = website && ((): void => delivery.run(() => website.send().then(() => "declined")));

  if (website && (delivery.busy || delivery.result || delivery.error !== undefined)) {
    return <Delivery origin={gate?.site?.origin ?? request.audience} isRemote={website.isRemote} task={delivery} />;
  }
  return (
    <>
      {!session && <RequestSummary request={request} gate={gate} isRemote={website?.isRemote} onDecline={decline} />}
      <Unlocked purpose="answer">
        {(session) =>
          website ? (
            <Consent
              {...{ session, request, gate }}
              action="Agree and send"
              isRemote={website.isRemote}
              onMade={(made) =>
                delivery.run(async (job) => (await import("./deliver.ts")).deliver(session, website, made, job))
              }
              onDecline={decline}
            />
          ) : (
            <Answer session={session} request={request} />
          )
        }
      </Unlocked>
    </>
  );
}
