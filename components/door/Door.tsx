import { lazy, useEffect, useState, type ReactNode } from "react";
import { packDocument } from "../../credentials-src/core/index.ts";
import Camera from "../exchange/Camera.tsx";
import QrCode from "../exchange/QrCode.tsx";
import { finishStep } from "../home/tour.ts";
import { Link } from "../site/Link.tsx";
import { linkTo, type Route } from "../site/routes.ts";
import { Button } from "../ui/Button.tsx";
import { Deferred } from "../ui/Deferred.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { Icon } from "../ui/Icon.tsx";
import { Notice } from "../ui/Notice.tsx";
import { longTime } from "../ui/text.ts";
import { Untrusted } from "../ui/Untrusted.tsx";
import type { OwnRequest } from "../verifier/requests.ts";
import { Doorkeeper, type Decision } from "./doorkeeper.ts";
import { DoorVerdict } from "./DoorVerdict.tsx";
import { useAwake, useIsPast } from "./hooks.ts";

const DoorDetails = lazy(() => import("./DoorDetails.tsx"));

/** How long a decision fills the screen, unless the next guest comes sooner. */
const SHOWN_FOR = 4000;

/** One screen for a whole evening: the code that guests answer, the camera, the verdict and the count. */
export default function Door({ own }: { own: OwnRequest }): ReactNode {
  const { request, warnings = [] } = own;
  const [shown, setShown] = useState<{ decision?: Decision; until: number; admitted: number }>({
    until: Infinity,
    admitted: own.admitted ?? 0,
  });
  const [doorkeeper] = useState(
    () =>
      new Doorkeeper(own, (decision) => {
        if (decision.kind !== "checking") navigator.vibrate?.(decision.kind === "valid" ? 80 : [200, 100, 200]);
        const until = decision.kind === "checking" ? Infinity : Date.now() + SHOWN_FOR;
        setShown(({ admitted }) => ({
          decision,
          until,
          admitted: decision.kind === "valid" ? decision.number : admitted,
        }));
      }),
  );
  const [facing, setFacing] = useState<"environment" | "user">("environment");
  // A condition that may not say what was meant is read before the first guest.
  const [showsMore, setShowsMore] = useState(warnings.length > 0 && !own.admitted);
  const [isPast, isClosed] = [useIsPast(shown.until), useIsPast(Date.parse(request.deadline ?? ""))];
  const route: Route = { path: "/present/", fragment: packDocument(request) };
  useAwake();
  useEffect(() => finishStep("ask", route.fragment), [route.fragment]);

  return (
    <div className="door">
      <div className="row nowrap">
        <Link className="button quiet" to={{ path: "/verifier/" }} aria-label="Leave the door">
          <Icon name="back" />
        </Link>
        <p className="name">
          <Untrusted text={request.audience} clipped />
        </p>
        <p className="count">
          <strong>{shown.admitted.toLocaleString("en")}</strong> admitted
        </p>
      </div>
      <DoorVerdict decision={shown.decision} isPast={isPast} />
      <div className="scanner">
        <Camera facing={facing} onPicture={doorkeeper.see} />
        <div className="stack tight">
          <Button icon="repeat" onClick={() => setFacing(facing === "user" ? "environment" : "user")}>
            Other camera
          </Button>
          <Button icon="more" onClick={() => setShowsMore(true)}>
            More
          </Button>
        </div>
      </div>
      <div className="standing">
        {isClosed ? (
          <Notice tone="warning">
            <p>This door closed on {longTime(request.deadline ?? 0)}. Open a new one.</p>
          </Notice>
        ) : (
          <QrCode text={linkTo(route)} label="QR code of the request" />
        )}
      </div>
      {showsMore && (
        <Dialog title="This door" onClose={() => setShowsMore(false)}>
          <Deferred>
            <DoorDetails
              own={own}
              route={route}
              onAnswer={(text) => void (setShowsMore(false), doorkeeper.decide(text))}
            />
          </Deferred>
        </Dialog>
      )}
    </div>
  );
}
