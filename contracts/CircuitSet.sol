// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {ICircuitSet} from "./lib/Interfaces.sol";
import {BASE_FIELD_ORDER, FIELD_ORDER, Query, Signals, Verdict} from "./lib/Types.sol";

/// @title The sizes of the circuit and their verifiers, fixed at deployment
/// @notice Picks the first size that fits a query, lays out the public signals, and checks a proof with them.
contract CircuitSet is ICircuitSet {
    /// @param selector That of the verifier's `verifyProof`. Under every proof system of snarkjs its arguments are
    /// arrays of fixed length, so a call is the selector, the proof's words and the signals.
    /// @param keyHash Names the verification key, so that a client can tell which keys it needs.
    struct Circuit {
        address verifier;
        bytes4 selector;
        uint8 proofWords;
        uint8 depth;
        uint8 claims;
        uint8 comparisons;
        uint8 sets;
        bytes32 keyHash;
    }

    /// @dev Several times what the largest verifier needs.
    uint256 private constant PLENTY_OF_GAS = 2_000_000;

    /// @notice The greatest tree height that every size can prove.
    uint8 public maxDepth = type(uint8).max;
    uint256 private immutable COUNT;
    mapping(uint256 position => Circuit circuit) private _circuits;

    error NotEnoughGas();
    error NoCircuits();
    error NoVerifier(address verifier);

    /// @param circuits From the smallest to the largest.
    constructor(Circuit[] memory circuits) {
        if (circuits.length == 0) revert NoCircuits();
        for (uint256 i = 0; i < circuits.length; ++i) {
            if (circuits[i].verifier.code.length == 0) revert NoVerifier(circuits[i].verifier);
            if (circuits[i].depth < maxDepth) maxDepth = circuits[i].depth;
            _circuits[i] = circuits[i];
        }
        COUNT = circuits.length;
    }

    /// @notice Every size, from the smallest.
    function list() external view returns (Circuit[] memory circuits) {
        circuits = new Circuit[](COUNT);
        for (uint256 i = 0; i < COUNT; ++i) circuits[i] = _circuits[i];
    }

    /// @inheritdoc ICircuitSet
    function check(
        Query calldata query,
        Signals calldata signals,
        uint256[] calldata revealed,
        uint256[] calldata proof
    ) external view returns (Verdict) {
        for (uint256 i = 0; i < COUNT; ++i) {
            Circuit storage circuit = _circuits[i];
            bool hasSlots = query.comparisons <= circuit.comparisons && query.sets <= circuit.sets;
            if (hasSlots && query.claims <= circuit.claims) return _check(circuit, query, signals, revealed, proof);
        }
        return Verdict.Unsupported;
    }

    function _check(
        Circuit storage circuit,
        Query calldata query,
        Signals calldata signals,
        uint256[] calldata revealed,
        uint256[] calldata proof
    ) private view returns (Verdict) {
        uint256[] memory padded = new uint256[](circuit.claims);
        uint256 mask = query.reveal;
        if (mask >> padded.length != 0) return Verdict.Malformed;
        uint256 used = 0;
        // A number past the field's order would be a second name for a pseudonym or value.
        bool inField = signals.scope < FIELD_ORDER && signals.pseudonym < FIELD_ORDER;
        for (uint256 i = 0; mask != 0; mask >>= 1) {
            if (mask & 1 == 1) {
                if (used == revealed.length) return Verdict.Malformed;
                uint256 value = padded[i] = revealed[used++];
                inField = inField && value < FIELD_ORDER;
            }
            ++i;
        }
        if (used != revealed.length) return Verdict.Malformed;
        if (!inField || proof.length != circuit.proofWords) return Verdict.InvalidProof;
        // The Groth16 verifier reduces this coordinate as it negates it, so no precompile checks its range.
        if (proof[1] >= BASE_FIELD_ORDER) return Verdict.InvalidProof;

        bytes memory input = abi.encodePacked(circuit.selector, proof, abi.encode(signals, query.hash), padded);
        return _holds(circuit.verifier, input) ? Verdict.Valid : Verdict.InvalidProof;
    }

    /// @dev A verifier answers false both for a point off the curve and when it runs short of gas, and uses up its
    /// gas either way. Only if it had plenty is that a verdict; otherwise a gas estimate would settle on a rejection.
    function _holds(address verifier, bytes memory input) private view returns (bool) {
        uint256 gasBefore = gasleft();
        (bool success, bytes memory result) = verifier.staticcall(input);
        if (success && result.length == 32 && uint256(bytes32(result)) == 1) return true;
        if (gasBefore < PLENTY_OF_GAS && gasleft() < gasBefore / 16 + 10_000) revert NotEnoughGas();
        return false;
    }
}
