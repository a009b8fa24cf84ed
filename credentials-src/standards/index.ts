/** W3C Verifiable Credentials 2.0 and DCQL. docs/standards.md defines the proof types and the query format. */
export { toVerifiableCredential } from "./credential.ts";
export { requestFromDcql } from "./dcql.ts";
export { isW3cDocument, type W3cDocument } from "./document.ts";
export { presentationIn, toVerifiablePresentation } from "./presentation.ts";
export { verifyW3c } from "./verify.ts";
