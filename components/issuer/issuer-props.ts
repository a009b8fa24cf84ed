import type { Registry } from "../../credentials-src/registry/index.ts";
import type { Session } from "../account/session.ts";

/** An unlocked issuer at one of their registries. */
export interface IssuerProps {
  session: Session;
  registry: Registry;
}

/** A dialog that changes issued credentials, and ends with a sentence that says what it did. */
export interface IssuerDialogProps extends IssuerProps {
  onDone: (message: string) => void;
  onClose: () => void;
}
