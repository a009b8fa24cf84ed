// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

// solhint-disable one-contract-per-file

import {Query, RootStatus, Signals, Verdict} from "./Types.sol";

/// @title What checking a presentation needs of `CircuitSet`
interface ICircuitSet {
    /// @notice Checks one proof and nothing else: not its root, time or context. `Presentations.verify` does it all.
    function check(
        Query calldata query,
        Signals calldata signals,
        uint256[] calldata revealed,
        uint256[] calldata proof
    ) external view returns (Verdict);
}

/// @title What checking a presentation needs of `CredentialsDB`
/// @dev A gate imports only these interfaces, and so compiles under any settings. The registry needs `viaIR`.
interface IRegistry {
    /// @notice Whether proofs against a root count, and the height that the tree had under it.
    function rootStatus(uint256 root) external view returns (RootStatus status, uint8 height);

    /// @notice The verifiers that proofs about this registry are checked with.
    function circuits() external view returns (ICircuitSet);
}
