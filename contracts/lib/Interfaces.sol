// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

// solhint-disable one-contract-per-file

import {Entry, Query, Role, RootStatus, Signals, Verdict} from "./Types.sol";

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

/// @title What an enroller needs of `CredentialsDB`, from version 2 on
interface IEnrolment {
    /// @notice Appends entries at whichever index is next, and returns that index. Only an enroller may.
    /// @param keyIndex The registry's key when the enroller was given its grounds.
    function enrol(uint256 keyIndex, Entry[] calldata entries) external returns (uint256 firstIndex);

    /// @notice The account that stands for the registry. Up to version 2, no other may issue and revoke.
    function owner() external view returns (address);

    /// @notice How many keys the registry has had.
    function keyCount() external view returns (uint32);
}

/// @title What a contract that serves registries needs of `CredentialsDB`, from version 3 on
interface IStaff {
    /// @notice What an account may do in the registry.
    function roleOf(address account) external view returns (Role);
}
