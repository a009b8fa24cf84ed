import { useEffect } from "react";
import { visible } from "../../credentials-src/core/index.ts";
import { longTime, shorten } from "../ui/text.ts";

let issuer: string | undefined;

/** While a page shows an issuer's offer, a new passkey is named after it. */
export function useNamePasskeyAfter(name: string): void {
  useEffect(() => {
    issuer = name;
    return () => void (issuer = undefined);
  }, [name]);
}

/** What a password manager lists it as. Some keep only 64 bytes, and the time tells two of one issuer apart. */
export function newPasskeyName(): string {
  return `${shorten(visible(issuer ?? location.hostname), 32)}, ${longTime(Date.now())}`;
}
