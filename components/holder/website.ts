/** The website behind a request, however it is reached. */
import type { Address } from "viem";
import type { Presentation } from "../../credentials-src/presentation/index.ts";
import type { PresentationRequest } from "../../credentials-src/request/index.ts";

export interface Answered {
  presentation: Presentation;
  /** Its short form. */
  line: string;
}

/** `stale` asks for the answer again. `code` is for the holder to enter on their other device. */
export type Receipt = "stale" | { code?: string; isUnconfirmed?: boolean };

export interface Website {
  /** The page that asks is open on another device. */
  isRemote: boolean;
  /** With no answer it declines, in the same way whatever the reason. */
  send(answered?: Answered): Promise<Receipt>;
}

/** What an answer to a contract is good for. */
export interface GateUse {
  /** The account that it admits, which the chain then shows. */
  recipient?: Address;
  /** The page that asked for it, and whether the contract names that site as its own. */
  site?: { origin: string; isOwn: boolean };
}

export interface Incoming {
  request: PresentationRequest;
  website?: Website;
  gate?: GateUse;
}
