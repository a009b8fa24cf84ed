// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

/// @title Poseidon of two field elements
/// @notice That of `generated/Poseidon.sol`, and of `PoseidonT3` from the poseidon-solidity package.
interface IPoseidon {
    /// @notice Hashes two field elements as circomlib's `Poseidon(2)` does.
    function hash(uint256[2] calldata inputs) external pure returns (uint256);
}
