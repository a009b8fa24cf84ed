// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

/// @dev The order of BN254's scalar field.
uint256 constant FIELD_ORDER = 21888242871839275222246405745257275088548364400416034343698204186575808495617;

/// @dev The order of the field that BN254's coordinates are in.
uint256 constant BASE_FIELD_ORDER = 21888242871839275222246405745257275088696311157297823662689037894645226208583;

/// @notice What a request asks of one credential. `zkcred policy` computes it from a request.
/// @param registry The registry that the credential has to be in.
/// @param hash The hash of the conditions and of `reveal`, which the circuit opens.
/// @param reveal Bit i is set if claim i of the schema is to be revealed.
/// @param claims One more than the position of the last claim used. With the two counts, it picks the circuit.
struct Query {
    address registry;
    uint256 hash;
    uint32 reveal;
    uint8 claims;
    uint8 comparisons;
    uint8 sets;
}

/// @notice What a verifier asked for. It must come from the verifier, never from the holder.
/// @param audience keccak256 of the audience's text.
/// @param scope The result of `Presentations.scopeOf`, or 0 to let the holder pick one.
/// @param deadline The last second at which an answer counts; `type(uint40).max` for a standing policy.
struct Request {
    bytes32 audience;
    bytes32 nonce;
    uint256 scope;
    uint40 deadline;
    Query[] queries;
}

/// @notice A holder's answer to one query.
/// @param revealed The encoded values of the revealed claims alone, in the schema's order.
struct Answer {
    uint256 root;
    uint256[] revealed;
    uint256[] proof;
}

/// @notice A holder's answer to a request. Its proofs share one pseudonym, which shows that one holder made them all.
struct Presentation {
    uint256 scope;
    uint256 pseudonym;
    uint40 validUntil;
    Answer[] answers;
}

/// @notice The outcome of checking a presentation. `Expired` and `Stale` are only given to proofs that are sound.
/// @dev `Valid` is not the zero value, so that an unset verdict never passes.
enum Verdict {
    Malformed,
    Valid,
    WrongScope,
    PastDeadline,
    UnknownRoot,
    Unsupported,
    InvalidProof,
    Expired,
    Stale
}

/// @notice Whether a registry never had a root, has revoked something since, or still accepts it.
enum RootStatus {
    Unknown,
    Stale,
    Current
}

/// @notice A credential as it is written to a registry.
/// @param tag Lets the holder find the record without decrypting others.
/// @param record The encrypted credential.
struct Entry {
    uint256 leaf;
    bytes8 tag;
    bytes record;
}

/// @notice The public signals that come before the query's hash and the revealed values, in their order.
struct Signals {
    uint256 root;
    uint256 height;
    uint256 scope;
    uint256 pseudonym;
    uint256 context;
    uint256 validUntil;
}

/// @notice A clerk issues, invites, revokes and erases. An admin also manages staff and settings.
enum Role {
    None,
    Clerk,
    Admin
}

/// @notice What a registry of version 3 knows of a root.
/// @param size How many entries the tree had under it, and `revoked` how many of them were revoked.
/// @param endedAt The time of the first revocation since, or 0 while it is current.
/// @param revokedSince How many entries were revoked since, not counting those that were replaced for the same holder.
struct RootHistory {
    RootStatus status;
    uint8 height;
    uint40 size;
    uint40 revoked;
    uint40 endedAt;
    uint40 revokedSince;
}
