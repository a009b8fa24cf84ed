pragma circom 2.2.0;

include "circomlib/circuits/poseidon.circom";

// Shows that `leaf` is a credential with the claims and the expiry that an invitation's `terms` commit to, and that
// `maskedCommitment` tells the issuer whose it is. docs/protocol.md defines every encoding.
template RedeemInvitation() {
    // Public, in the order of the public signals.
    signal input leaf;
    signal input terms;
    signal input context;
    signal input maskedCommitment;

    // The invitation, which the issuer and the link know.
    signal input claimsHash;
    signal input expiry;
    signal input blinding;

    // The holder's own.
    signal input secret;
    signal input salt;

    // The issuer chose all three inputs, so none of them needs a range check.
    signal computedTerms <== Poseidon(3)([claimsHash, expiry, blinding]);
    terms === computedTerms;

    // Starting from the secret keeps a redeemer from passing another person's commitment off as their own.
    signal holderCommitment <== Poseidon(1)([secret]);
    signal computedLeaf <== Poseidon(4)([holderCommitment, claimsHash, expiry, salt]);
    leaf === computedLeaf;

    // The issuer takes the mask off again, and so a correction goes to this very commitment and keeps its pseudonyms.
    // The context is a hash of the rest of the record, which gives each attempt at redeeming a mask of its own.
    signal mask <== Poseidon(2)([blinding, context]);
    maskedCommitment === holderCommitment + mask;
}
