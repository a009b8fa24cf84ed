import type { Registry } from "../../credentials-src/register/registry.ts";
import type { Session } from "../account/session.ts";

/** An unlocked issuer at one of their registries. */
export interface Desk {
  session: Session;
  registry: Registry;
}

/** A dialog that changes issued credentials, and ends with a sentence that says what it did. */
export interface DeskDialog extends Desk {
  onDone: (message: string) => void;
  onClose: () => void;
}
