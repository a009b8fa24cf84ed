/** Opening a link whose content is at a host. It loads only for such a link. */
import { isAddressEqual } from "viem";
import type { Registry, RegistryState } from "../registry/registry.ts";
import { NEVER } from "../schema/time.ts";
import { withContents } from "./contents.ts";
import type { Link } from "./link.ts";
import { linkAccount } from "./link-account.ts";
import { decryptContent, type InvitationContent, type StoredInvitation } from "./stored.ts";

/** A link gets its content only while it is open. Afterwards the chain alone says what became of it. */
export async function openKept(
  registry: Registry,
  state: RegistryState,
  head: StoredInvitation,
  link: Link,
): Promise<{ stored?: StoredInvitation; content?: InvitationContent }> {
  if (!isAddressEqual(linkAccount(link.secret).address, head.account)) return {};
  const [stored] = head.status === "open" ? await withContents(registry, state, [head], { link }) : [head];
  if (stored.status === "open")
    return { stored, content: decryptContent(registry.schema, link.secret, stored.ciphertext) };
  return { stored, content: { claims: {}, expiry: NEVER, salt: 0n, rowId: "0x" } };
}
