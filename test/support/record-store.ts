import * as zk from "../../credentials-src/index.ts";
import { linkAccount } from "../../credentials-src/invitation/link-account.ts";
import { readStored } from "../../credentials-src/invitation/stored.ts";
import { nameOf } from "../../credentials-src/registry/off-chain.ts";

/** A store with a host's rules: only staff and open links write, and only they get an invitation's content. */
export function recordStore(connection) {
  const kept = new Map();
  async function rightsOf(address, { staff, link } = {}) {
    const registry = await zk.openRegistry(connection, address);
    const state = await zk.readState(registry);
    if (!link) return { isStaff: state.staff.some((member) => member.address === staff?.address) };
    const { status, account, ciphertext } = await readStored(registry, state, link.number);
    const isOpen = status === "open" && linkAccount(link.secret).address.toLowerCase() === account;
    return { content: isOpen && `0x${Buffer.from(ciphertext).toString("hex")}` };
  }
  return {
    kept,
    asked: [],
    async get(address, names, caller) {
      this.asked.push(names);
      const { isStaff, content } = await rightsOf(address, caller);
      return names.map((name) =>
        !name.startsWith("0x00") || isStaff || name === content ? kept.get(name) : undefined,
      );
    },
    async put(address, records, caller) {
      const { isStaff, content } = await rightsOf(address, caller);
      if (!isStaff && !content) throw new Error("Refused.");
      for (const record of records) kept.set(nameOf(record), record);
    },
  };
}
