// The package has types, but its `exports` does not lead to them.
declare module "@zk-kit/incremental-merkle-tree" {
  export class IncrementalMerkleTree {
    constructor(hash: (nodes: bigint[]) => bigint, depth: number, zero: bigint, arity: number, leaves: bigint[]);
    readonly root: bigint;
    createProof(index: number): { siblings: bigint[][] };
  }
}
