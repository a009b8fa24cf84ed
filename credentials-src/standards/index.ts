/** W3C Verifiable Credentials 2.0, DCQL, OpenID4VP and DID configurations. docs/standards.md has the formats. */
export { toVerifiableCredential } from "./credential.ts";
export { requestFromDcql } from "./dcql-request.ts";
export { createDidConfiguration, verifyDidConfiguration } from "./did-configuration.ts";
export type { DidConfiguration, DomainLink } from "./did-configuration.ts";
export { isW3cDocument, type W3cDocument } from "./document.ts";
export { answerInToken, readAuthorizationRequest, type Authorization } from "./openid4vp.ts";
export { presentationIn, toVerifiablePresentation } from "./presentation.ts";
export { verifyW3c } from "./verify.ts";
