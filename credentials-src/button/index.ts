/**
 * Importing this defines `<zkcred-button>`. It imports no library, and does nothing on a server.
 *
 * @module zk-credentials-db/button
 */
import { defineButton } from "./element.ts";

if (typeof customElements !== "undefined") defineButton();

export type { ZkcredButton } from "./element.ts";
