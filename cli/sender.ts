import { FundsError, requireFunds, type Connection } from "../credentials-src/chain/index.ts";
import { parseRelayUrl, type Sender } from "../credentials-src/relay/index.ts";
import { loadWallet } from "./account.ts";
import { printNote } from "./output.ts";

/** No enrolment takes less. */
const ENROLMENT = { gas: 700_000n, bytes: 700 };

/** Who will send an enrolment. An account with too little is refused now, and not after the proof. */
export async function chooseSender(connection: Connection, relay: string | undefined): Promise<Sender> {
  if (relay !== undefined) return { relay: parseRelayUrl(relay) };
  const wallet = await loadWallet();
  await requireFunds(connection, wallet.address, ENROLMENT).catch((error: unknown) => {
    if (error instanceof FundsError) error.message += " Or pass --relay.";
    throw error;
  });
  printNote(`${wallet.address} sends the enrolment, so everyone can see that it belongs to someone at this domain.`);
  return wallet;
}
