pragma circom 2.2.0;

include "circomlib/circuits/poseidon.circom";
include "select.circom";

// The root above a leaf, in a binary tree of the given height, from 1 to depth.
template MerkleRoot(depth) {
    signal input leaf;
    signal input height;
    signal input pathBits[depth];
    signal input siblings[depth];
    signal output root;

    signal nodes[depth];
    signal shifts[depth];
    signal isTop[depth];
    var node = leaf;
    for (var i = 0; i < depth; i++) {
        // Any other value would turn the node and its sibling into two children of the prover's choice.
        pathBits[i] * (pathBits[i] - 1) === 0;
        shifts[i] <== pathBits[i] * (siblings[i] - node);
        nodes[i] <== Poseidon(2)([node + shifts[i], siblings[i] - shifts[i]]);
        node = nodes[i];
        isTop[i] <-- height == i + 1;
    }

    signal (position, used);
    (root, position, used) <== Select(depth)(nodes, isTop);
    // The path has exactly the tree's height, so an issuer cannot hide a subtree of credentials under one entry.
    position === height;
    used === 1;
}
