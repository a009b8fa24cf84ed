/**
 * W3C Verifiable Credentials 2.0, DCQL, OpenID4VP and DID configurations. docs/standards.md has the formats.
 *
 * @module zk-credentials-db/standards
 */
export { toVerifiableCredential } from "./credential.ts";
export { createDidConfiguration } from "./did-configuration.ts";
export { toAuthorizationResponse } from "./openid4vp.ts";
export * from "./verifier.ts";
