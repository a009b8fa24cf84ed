// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

/// @title The order and the time of a registry's revocations
/// @notice Each revoking call is filed under the number of entries that had been revoked before it.
/// @dev A call is a run of words, each of eight 32-bit lanes. The first three lanes hold the time (40 bits), the
/// registry's size (40), the number of entries (15) and whether they were replaced (1). The entries' indices follow,
/// so a call for up to five entries takes one slot. No tree is deeper than 32.
library Revocations {
    struct Log {
        mapping(uint256 place => uint256 word) words;
    }

    uint256 private constant HEADER_LANES = 3;
    uint256 private constant MAX_ENTRIES = 2 ** 15 - 1;

    error TooManyIndices(uint256 count);

    /// @notice Files a call.
    function add(
        Log storage log,
        uint40 revoked,
        uint40 size,
        uint256[] calldata indices,
        bool isReplacement
    ) internal {
        if (indices.length > MAX_ENTRIES) revert TooManyIndices(indices.length);
        // solhint-disable-next-line not-rely-on-time
        uint256 word = uint40(block.timestamp) | (uint256(size) << 40) | (indices.length << 80);
        if (isReplacement) word |= 1 << 95;
        for (uint256 i = 0; i < indices.length; ++i) {
            uint256 lane = HEADER_LANES + i;
            word |= indices[i] << ((lane & 7) << 5);
            if (lane & 7 < 7 && i + 1 < indices.length) continue;
            log.words[_place(revoked, lane)] = word;
            word = 0;
        }
    }

    /// @notice The time of the call that is filed under a number, or 0.
    function timeAfter(Log storage log, uint40 revoked) internal view returns (uint40) {
        return uint40(log.words[_place(revoked, 0)]);
    }

    /// @notice The call that is filed under a number. If there is none, it has no indices.
    function callAfter(
        Log storage log,
        uint40 revoked
    ) internal view returns (uint40 time, uint40 size, bool isReplacement, uint256[] memory indices) {
        uint256 header = log.words[_place(revoked, 0)];
        (time, size, isReplacement) = (uint40(header), uint40(header >> 40), (header >> 95) & 1 == 1);
        indices = new uint256[]((header >> 80) & MAX_ENTRIES);
        for (uint256 i = 0; i < indices.length; ++i) {
            uint256 lane = HEADER_LANES + i;
            indices[i] = uint32(log.words[_place(revoked, lane)] >> ((lane & 7) << 5));
        }
    }

    function _place(uint40 revoked, uint256 lane) private pure returns (uint256) {
        return (uint256(revoked) << 16) | (lane >> 3);
    }
}
