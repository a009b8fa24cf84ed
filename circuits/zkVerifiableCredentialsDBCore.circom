pragma circom 2.2.0;

include "circomlib/circuits/bitify.circom";
include "circomlib/circuits/poseidon.circom";
include "lib/comparison.circom";
include "lib/hashes.circom";
include "lib/membership.circom";
include "lib/select.circom";
include "lib/set.circom";

// Shows that whoever knows `secret` holds a credential under `root` that lasts until `validUntil`, meets the
// conditions hashed in `query` and has the revealed values. docs/protocol.md defines every encoding.
template zkVerifiableCredentialsDBCore(depth, nClaims, nComparisons, nSets) {
    // The query's header has room for no more.
    assert(nClaims >= 1 && nClaims <= 32);
    assert(nComparisons >= 1 && nComparisons <= 16);
    assert(nSets <= 4);
    assert(depth >= 1 && depth <= 32);
    var chunks = (nClaims + 7) \ 8;
    var blocks = (nComparisons + 3) \ 4;

    // Public, in the order of the public signals.
    signal input root;
    signal input height;
    signal input scope;
    signal input pseudonym;
    signal input context;
    signal input validUntil;
    signal input query;
    signal input revealed[nClaims];

    // The credential.
    signal input secret;
    signal input claims[8 * chunks];
    signal input claimsTail;
    signal input expiry;
    signal input salt;
    signal input pathBits[depth];
    signal input siblings[depth];

    // The query, which `query` pins, and the holder's place in each set.
    signal input reveal[nClaims];
    signal input comparisonSelectors[nComparisons][nClaims];
    signal input lows[nComparisons];
    signal input highs[nComparisons];
    signal input differs[nComparisons];
    signal input setSelectors[nSets][nClaims];
    signal input setLows[nSets][4];
    signal input setHighs[nSets][4];
    signal input setIntervalSelectors[nSets][4];
    signal input setChildren[nSets][3][9];

    // The leaf commits to the secret, which the issuer never sees. It is a hash of 4 inputs and an inner node a
    // hash of 2, so neither passes for the other, and a blank leaf (0) has no known preimage.
    signal holderCommitment <== Poseidon(1)([secret]);
    signal claimsHash <== ClaimsHash(chunks)(claims, claimsTail);
    signal leaf <== Poseidon(4)([holderCommitment, claimsHash, expiry, salt]);
    signal computedRoot <== MerkleRoot(depth)(leaf, height, pathBits, siblings);
    root === computedRoot;

    signal computedPseudonym <== Poseidon(2)([secret, scope]);
    pseudonym === computedPseudonym;

    // validUntil <= expiry. Both terms fit 40 bits, so the difference cannot be a wrapped negative number.
    _ <== Num2Bits(40)(validUntil);
    _ <== Num2Bits(40)(expiry - validUntil);

    // Puts the context in a constraint, so that a proof holds for one context under every proof system.
    signal contextSquared <== context * context;
    _ <== contextSquared;

    // The header packs every flag and position of the query into one word. Each part is held to its own bits.
    var header = 0;
    var usable[nClaims];
    for (var i = 0; i < nClaims; i++) {
        usable[i] = claims[i];
        reveal[i] * (reveal[i] - 1) === 0;
        revealed[i] === reveal[i] * claims[i];
        header += reveal[i] * 2 ** i;
    }

    // An unused slot selects no claim and so compares 0 with the bounds [0, 0].
    var bounds[blocks][8];
    signal (compared[nComparisons], comparedPosition[nComparisons], comparisonUsed[nComparisons]);
    for (var i = 0; i < nComparisons; i++) {
        (compared[i], comparedPosition[i], comparisonUsed[i]) <== Select(nClaims)(usable, comparisonSelectors[i]);
        Comparison()(compared[i], lows[i], highs[i], differs[i]);
        header += (comparedPosition[i] + 64 * differs[i]) * 2 ** (32 + 7 * i);
        bounds[i \ 4][2 * (i % 4)] = lows[i];
        bounds[i \ 4][2 * (i % 4) + 1] = highs[i];
    }
    // Slots fill in order, so only the first flag of each block is needed below.
    _ <== comparisonUsed;

    // An unused slot finds 0 in a set of the prover's own making, whose root counts as 0.
    var roots[8];
    signal (member[nSets], memberPosition[nSets], setUsed[nSets], setRoot[nSets], usedRoot[nSets]);
    for (var i = 0; i < nSets; i++) {
        (member[i], memberPosition[i], setUsed[i]) <== Select(nClaims)(usable, setSelectors[i]);
        setRoot[i] <== InSet()(member[i], setLows[i], setHighs[i], setIntervalSelectors[i], setChildren[i]);
        usedRoot[i] <== setUsed[i] * setRoot[i];
        header += memberPosition[i] * 2 ** (144 + 6 * i);
        roots[i] = usedRoot[i];
    }

    // The header says which blocks are in use, so leaving one out changes the hash.
    signal links[blocks];
    links[0] <== ExtendQuery()(header, bounds[0], 1);
    for (var block = 1; block < blocks; block++) {
        links[block] <== ExtendQuery()(links[block - 1], bounds[block], comparisonUsed[4 * block]);
    }
    signal computedQuery;
    if (nSets > 0) {
        computedQuery <== ExtendQuery()(links[blocks - 1], roots, setUsed[0]);
    } else {
        computedQuery <== links[blocks - 1];
    }
    query === computedQuery;
}
