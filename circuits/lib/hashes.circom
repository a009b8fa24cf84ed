pragma circom 2.2.0;

include "circomlib/circuits/poseidon.circom";

// Hashes the first 8 * chunks claims onto `tail`, the hash of the claims after them.
// The chain runs from the last chunk to the first, so every size arrives at the same hash.
template ClaimsHash(chunks) {
    signal input claims[8 * chunks];
    signal input tail;
    signal output out;

    component hashes[chunks];
    var link = tail;
    for (var chunk = chunks - 1; chunk >= 0; chunk--) {
        hashes[chunk] = Poseidon(9);
        hashes[chunk].inputs[0] <== link;
        for (var i = 0; i < 8; i++) {
            hashes[chunk].inputs[i + 1] <== claims[8 * chunk + i];
        }
        link = hashes[chunk].out;
    }
    out <== link;
}

// Hashes a block of 8 words onto `link` if the block is in use, and otherwise passes `link` on.
// The query's hash therefore does not depend on how many unused slots a size has.
template ExtendQuery() {
    signal input link;
    signal input words[8];
    signal input used;
    signal output out;

    signal hash <== Poseidon(9)([link, words[0], words[1], words[2], words[3], words[4], words[5], words[6], words[7]]);
    out <== link + used * (hash - link);
}
