// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {IRegistry} from "./Interfaces.sol";
import {Answer, Presentation, Query, Request, RootStatus, Signals, Verdict} from "./Types.sol";

/// @title Checks a whole presentation against a request
/// @dev It trusts the registries that the request names, and remembers nothing: refusing a second use is up to the
/// caller, by nonce or pseudonym. A proof's bytes can be changed by anyone, so they identify nothing.
library Presentations {
    uint256 private constant MAX_QUERIES = 4;
    bytes32 private constant SCOPE_DOMAIN = keccak256("zkcred/scope/1");
    bytes32 private constant CONTEXT_DOMAIN = keccak256("zkcred/context/1");

    /// @notice Checks scope, time, roots and proofs.
    function verify(Request memory request, Presentation calldata presentation) internal view returns (Verdict) {
        uint256 count = request.queries.length;
        if (!areWellFormed(request.queries) || presentation.answers.length != count) return Verdict.Malformed;
        if (request.scope != 0 && presentation.scope != request.scope) return Verdict.WrongScope;
        if (presentation.validUntil > request.deadline) return Verdict.PastDeadline;

        bytes32 requestHash = keccak256(abi.encode(request));
        bool stale = false;
        for (uint256 i = 0; i < count; ++i) {
            uint256 context = uint256(keccak256(abi.encode(CONTEXT_DOMAIN, block.chainid, requestHash, i))) >> 8;
            Verdict verdict = _verifyAnswer(request.queries[i], context, presentation, presentation.answers[i]);
            if (verdict == Verdict.Stale) stale = true;
            else if (verdict != Verdict.Valid) return verdict;
        }
        // solhint-disable-next-line not-rely-on-time
        if (block.timestamp > presentation.validUntil) return Verdict.Expired;
        return stale ? Verdict.Stale : Verdict.Valid;
    }

    /// @notice Whether there are 1 to 4 queries, each for another registry: one credential could answer two.
    function areWellFormed(Query[] memory queries) internal pure returns (bool) {
        if (queries.length == 0 || queries.length > MAX_QUERIES) return false;
        for (uint256 i = 1; i < queries.length; ++i) {
            for (uint256 j = 0; j < i; ++j) if (queries[i].registry == queries[j].registry) return false;
        }
        return true;
    }

    /// @notice A request's `scope`, from the hash of its audience and the scope's text.
    function scopeOf(bytes32 audience, string memory scope) internal pure returns (uint256) {
        return uint256(keccak256(abi.encode(SCOPE_DOMAIN, audience, keccak256(bytes(scope))))) >> 8;
    }

    function _verifyAnswer(
        Query memory query,
        uint256 context,
        Presentation calldata presentation,
        Answer calldata answer
    ) private view returns (Verdict verdict) {
        IRegistry registry = IRegistry(query.registry);
        (RootStatus status, uint8 height) = registry.rootStatus(answer.root);
        if (status == RootStatus.Unknown) return Verdict.UnknownRoot;

        Signals memory signals = Signals({
            root: answer.root,
            height: height,
            scope: presentation.scope,
            pseudonym: presentation.pseudonym,
            context: context,
            validUntil: presentation.validUntil
        });
        verdict = registry.circuits().check(query, signals, answer.revealed, answer.proof);
        if (verdict == Verdict.Valid && status == RootStatus.Stale) return Verdict.Stale;
    }
}
