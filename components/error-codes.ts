export {};

declare module "../credentials-src/core/error-codes.ts" {
  interface AddedErrorCodes {
    app:
      | "answer-refused"
      | "app-in-use"
      | "bad-passphrase"
      | "bad-picture"
      | "bad-vote"
      | "cancelled"
      | "contract-audience"
      | "framed"
      | "has-warnings"
      | "insecure"
      | "no-camera"
      | "no-qr-code"
      | "no-request"
      | "no-storage"
      | "not-stored"
      | "prover-failed"
      | "prover-stopped"
      | "site-gone";
  }
}
