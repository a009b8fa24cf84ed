/** A person's keys, and the card that names them to an issuer. */
export { createBackup, restoreBackup } from "./backup.ts";
export { cardIn, isSelfSigned, looksLikeCard, parseCard } from "./card.ts";
export { publishCard } from "./directory.ts";
export { accountOf, createCard, lock, randomIdentity, unlock, type Identity } from "./identity.ts";
export { NoPasskeys, requirePasskeys } from "./passkey-support.ts";
export { createPasskey, unlockPasskey } from "./passkey.ts";
