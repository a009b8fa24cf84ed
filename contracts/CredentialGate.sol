// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {LibString} from "solady/src/utils/LibString.sol";
import {SSTORE2} from "solady/src/utils/SSTORE2.sol";
import {Presentations} from "./lib/Presentations.sol";
import {Revealed} from "./lib/Revealed.sol";
import {Presentation, Query, Request, Verdict} from "./lib/Types.sol";

/// @title Lets a contract admit only holders whose credentials meet a policy
/// @notice Inherit it and call `_admit`. A presentation is bound to this contract on this chain, to a recipient and
/// to an action, so copying it out of someone's transaction gains nothing.
abstract contract CredentialGate {
    /// @notice What holders have to show. `zkcred policy` makes one from a request.
    /// @param scope With a scope, each holder is admitted once. Without one, each presentation is.
    /// @param terms The queries in readable form, as JSON. A holder's client checks that they hash to `queries`.
    struct Policy {
        Query[] queries;
        string scope;
        string terms;
    }

    /// @notice Whether a pseudonym has been admitted.
    mapping(uint256 pseudonym => bool spent) public isSpent;

    Query[] private _queries;
    string private _scope;
    address private immutable TERMS;

    /// @notice A holder was admitted.
    event Admitted(uint256 indexed pseudonym, address indexed recipient);

    error InvalidPolicy();
    error PresentationRejected(Verdict verdict);
    error PseudonymSpent(uint256 pseudonym);
    error ClaimNotRevealed(uint256 query, uint256 claim);

    constructor(Policy memory initial) {
        if (!Presentations.areWellFormed(initial.queries)) revert InvalidPolicy();
        for (uint256 i = 0; i < initial.queries.length; ++i) {
            if (initial.queries[i].registry.code.length == 0) revert InvalidPolicy();
            _queries.push(initial.queries[i]);
        }
        _scope = initial.scope;
        TERMS = SSTORE2.write(bytes(initial.terms));
    }

    /// @notice The policy, which never changes.
    function policy() external view returns (Policy memory) {
        return Policy(_queries, _scope, string(SSTORE2.read(TERMS)));
    }

    /// @notice The request that a holder answers to be admitted as `recipient` for `action`.
    function requestFor(address recipient, bytes32 action) public view returns (Request memory request) {
        string memory chain = LibString.toString(block.chainid);
        request.audience = keccak256(abi.encodePacked("eip155:", chain, ":", LibString.toHexString(address(this))));
        request.nonce = keccak256(abi.encode(recipient, action));
        request.scope = bytes(_scope).length == 0 ? 0 : Presentations.scopeOf(request.audience, _scope);
        request.deadline = type(uint40).max;
        request.queries = _queries;
    }

    /// @notice Admits the sender, or reverts.
    function _admit(Presentation calldata presentation) internal {
        _admit(presentation, msg.sender, 0);
    }

    /// @notice Admits a named recipient, or reverts.
    /// @dev Anyone can send the presentation when `recipient` is not the sender. Give whatever is granted to
    /// `recipient`, and hash every other argument that matters into `action`.
    function _admit(Presentation calldata presentation, address recipient, bytes32 action) internal {
        if (isSpent[presentation.pseudonym]) revert PseudonymSpent(presentation.pseudonym);
        Verdict verdict = Presentations.verify(requestFor(recipient, action), presentation);
        if (verdict != Verdict.Valid) revert PresentationRejected(verdict);
        isSpent[presentation.pseudonym] = true;
        emit Admitted(presentation.pseudonym, recipient);
    }

    /// @notice A revealed claim. It means nothing unless `_admit` accepts the same presentation.
    /// @param query The credential's position in the policy.
    /// @param claim The claim's position in its schema.
    function _revealed(
        Presentation calldata presentation,
        uint256 query,
        uint256 claim
    ) internal view returns (Revealed) {
        uint256 mask = _queries[query].reveal;
        if ((mask >> claim) & 1 == 0) revert ClaimNotRevealed(query, claim);
        uint256 earlier = 0;
        for (uint256 i = 0; i < claim; ++i) earlier += (mask >> i) & 1;
        return Revealed.wrap(presentation.answers[query].revealed[earlier]);
    }
}
