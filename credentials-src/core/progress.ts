/** How far a long job has come. `done` and `total` count bytes for `download`, and otherwise rows, entries or proofs. */
export interface Progress {
  step: "check" | "read" | "encrypt" | "sign" | "confirm" | "download" | "prove";
  done: number;
  total: number;
  /** For `confirm`, the hash that the sender gave. */
  transaction?: `0x${string}`;
}

export interface JobOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}
