// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

/// @notice A revealed claim, as the circuit encodes it.
type Revealed is uint256;

using RevealedValues for Revealed global;

/// @title Reads a revealed claim as its type
/// @dev The encoding does not carry the type, so use the function that matches the schema. All but `isAbsent` and
/// `isText` revert for an absent claim, which is never taken for 0 or false.
library RevealedValues {
    uint256 private constant ZERO = 2 ** 63 + 1;

    error ClaimAbsent();
    error ClaimOfAnotherType();

    /// @notice Whether the credential has no value for an optional claim.
    function isAbsent(Revealed value) internal pure returns (bool) {
        return Revealed.unwrap(value) == 0;
    }

    /// @notice Whether a text claim equals `text`, which must be in Unicode's form NFC.
    function isText(Revealed value, string memory text) internal pure returns (bool) {
        return Revealed.unwrap(value) == (uint256(keccak256(bytes(text))) >> 8) + 1;
    }

    /// @notice An integer, or a decimal times 10^scale.
    function toInt(Revealed value) internal pure returns (int64) {
        return int64(int256(_within(value, 1, 2 ** 64)) - int256(ZERO));
    }

    /// @notice The start of a date in UTC, in seconds since 1970; negative for earlier dates.
    function toTimestamp(Revealed value) internal pure returns (int256) {
        return int256(toInt(value)) * 1 days;
    }

    /// @notice A boolean.
    function toBool(Revealed value) internal pure returns (bool) {
        return _within(value, ZERO, ZERO + 1) != ZERO;
    }

    /// @notice An address.
    function toAddress(Revealed value) internal pure returns (address) {
        return address(uint160(_within(value, 1, 2 ** 160) - 1));
    }

    function _within(Revealed value, uint256 low, uint256 high) private pure returns (uint256 encoded) {
        encoded = Revealed.unwrap(value);
        if (encoded == 0) revert ClaimAbsent();
        if (encoded < low || encoded > high) revert ClaimOfAnotherType();
    }
}
