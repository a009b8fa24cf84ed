/** The verifier's part of `zk-credentials-db/standards`. */
export { requestFromDcql } from "./dcql-request.ts";
export { DID_CONFIGURATION_PATH, verifyDidConfiguration } from "./did-configuration.ts";
export type { DidConfiguration, DomainLink } from "./did-configuration.ts";
export { isW3cDocument, type W3cDocument } from "./document.ts";
export { answerInToken, readAuthorizationRequest, type Authorization } from "./openid4vp.ts";
export { presentationIn, toVerifiablePresentation } from "./presentation.ts";
export { verifyAny, verifyW3c, type VerifyAnyOptions } from "./verify.ts";
