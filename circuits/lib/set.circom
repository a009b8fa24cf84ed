pragma circom 2.2.0;

include "circomlib/circuits/poseidon.circom";
include "interval.circom";
include "select.circom";

// Shows that value lies in one interval of a set, and returns the set's root.
// A leaf holds 4 intervals and a node has 9 children, so 3 levels hold the 1,025 gaps between 1,024 values.
template InSet() {
    signal input value;
    signal input lows[4];
    signal input highs[4];
    signal input selector[4];
    signal input children[3][9];
    signal output root;

    signal (low, used);
    (low, _, used) <== Select(4)(lows, selector);
    signal high;
    (high, _, _) <== Select(4)(highs, selector);
    // No pick would be the interval [0, 0], which holds an absent claim.
    used === 1;
    InInterval(248)(value, low, high);

    signal nodes[4];
    nodes[0] <== Poseidon(9)([0, lows[0], highs[0], lows[1], highs[1], lows[2], highs[2], lows[3], highs[3]]);

    signal products[3][9];
    for (var level = 0; level < 3; level++) {
        // The product is 0 only if the node is one of the children hashed next.
        products[level][0] <== children[level][0] - nodes[level];
        for (var i = 1; i < 9; i++) {
            products[level][i] <== products[level][i - 1] * (children[level][i] - nodes[level]);
        }
        products[level][8] === 0;
        nodes[level + 1] <== Poseidon(9)(children[level]);
    }
    root <== nodes[3];
}
