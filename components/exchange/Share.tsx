import { lazy, type ReactNode } from "react";
import { linkTo, type Route } from "../site/routes.ts";
import { Button } from "../ui/Button.tsx";
import { Deferred } from "../ui/Deferred.tsx";
import { TextField } from "../ui/fields.tsx";
import { download } from "../ui/files.ts";
import { CopyButton } from "./CopyButton.tsx";

const QrCode = lazy(() => import("./QrCode.tsx"));

interface ShareProps {
  noun: "card" | "request" | "presentation" | "invitation" | "card form";
  /** The page that opens it. */
  route: Route;
  /** What the QR code has, if not the link. */
  code?: string;
  file?: { name: string; text: string };
  children?: ReactNode;
}

/** One thing to hand over, as a QR code, a link and a file. */
export function Share({ noun, route, code, file, children }: ShareProps): ReactNode {
  const link = linkTo(route);
  return (
    <div className="share">
      <div>
        <Deferred>
          <QrCode text={code ?? link} label={`QR code of the ${noun}`} />
        </Deferred>
      </div>
      <div className="stack">
        {children}
        <TextField
          label={`Link to the ${noun}`}
          readOnly
          value={link}
          onChange={() => undefined}
          onFocus={({ target }) => target.select()}
        />
        <div className="row">
          <CopyButton text={link}>Copy link</CopyButton>
          {file && (
            <Button icon="download" onClick={() => download(file.name, file.text)}>
              Save as file
            </Button>
          )}
        </div>
      </div>
    </div>
  );
}
