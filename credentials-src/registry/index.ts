/** Creating and reading registries, and finding a holder's credentials in them. */
export type { Credential } from "./credential.ts";
export { hasEmailSchema } from "./email-schema.ts";
export { describeEmailTerms, findEmailEnroller, PROOF_KEYS, readEnrollers, type EmailEnroller } from "./enrollers.ts";
export { createRegistry, REGISTRY_GAS } from "./factory.ts";
export { findCredentials } from "./held.ts";
export { listRegistries } from "./listing.ts";
export { openRegistry, readState, type Registry, type RegistryState } from "./registry.ts";
export { KEY_JOINER, type CredentialStatus } from "./row.ts";
export { searchCredentials, type SearchResult } from "./search.ts";
export { findSuccessor } from "./successor.ts";
