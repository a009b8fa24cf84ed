// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {DynamicBufferLib} from "solady/src/utils/DynamicBufferLib.sol";
import {LibRLP} from "solady/src/utils/LibRLP.sol";
import {SSTORE2} from "solady/src/utils/SSTORE2.sol";
import {Entry} from "./Types.sol";

/// @title An append-only list of entries, stored as contract code
/// @notice Entries are packed into chunks, each the code of a contract:
/// first index (5 bytes), count (2), the tags (8 each), the leaves (32 each), the records (each after a 2-byte length).
/// @dev A chunk's address follows from the creator's nonce, so no slot is spent on it. The contract that uses this
/// library must therefore create exactly one contract before its first chunk, and no other afterwards. It also keeps
/// the number of chunks, which every function here is given.
library Register {
    using DynamicBufferLib for DynamicBufferLib.DynamicBuffer;

    enum Column {
        Tags,
        Leaves,
        Records
    }

    uint256 private constant FIRST_NONCE = 2;
    uint256 private constant HEADER_BYTES = 7;
    uint256 private constant ENTRY_BYTES = 8 + 32 + 2;
    /// @dev EIP-170's limit, less the STOP byte that SSTORE2 puts first.
    uint256 private constant MAX_CHUNK_BYTES = 24_575;

    error RecordTooLarge(uint256 length);
    error UnsupportedChain();

    /// @notice Appends entries, and returns the new number of chunks.
    /// @param first The number of entries appended before.
    function append(uint40 chunks, uint256 first, Entry[] calldata entries) internal returns (uint40) {
        uint256 start = 0;
        uint256 size = HEADER_BYTES;
        for (uint256 i = 0; i < entries.length; ++i) {
            uint256 length = entries[i].record.length;
            if (HEADER_BYTES + ENTRY_BYTES + length > MAX_CHUNK_BYTES) revert RecordTooLarge(length);
            if (size + ENTRY_BYTES + length > MAX_CHUNK_BYTES) {
                _write(chunks++, _pack(first, entries, start, i, size));
                (start, size) = (i, HEADER_BYTES);
            }
            size += ENTRY_BYTES + length;
        }
        _write(chunks, _pack(first, entries, start, entries.length, size));
        return chunks + 1;
    }

    /// @notice One column of the entries from `from` up to `to`, packed as in a chunk. All of them must exist.
    function read(uint256 chunks, Column column, uint256 from, uint256 to) internal view returns (bytes memory) {
        if (from == to) return "";
        DynamicBufferLib.DynamicBuffer memory result;
        for (uint256 number = _find(chunks, from); from < to; ++number) {
            address chunk = _chunk(number);
            (uint256 first, uint256 count) = _header(chunk);
            uint256 end = to - first < count ? to - first : count;
            result.p(_slice(chunk, column, count, from - first, end));
            from = first + end;
        }
        return result.data;
    }

    /// @notice The leaf of an entry that exists.
    function leafAt(uint256 chunks, uint256 index) internal view returns (uint256) {
        address chunk = _chunk(_find(chunks, index));
        (uint256 first, uint256 count) = _header(chunk);
        return _word(chunk, HEADER_BYTES + 8 * count + 32 * (index - first));
    }

    function _write(uint256 number, bytes memory data) private {
        if (SSTORE2.write(data) != _chunk(number)) revert UnsupportedChain();
    }

    /// @dev The chunk, of `size` bytes, for `entries[start:end]` of a batch that begins at the index `first`.
    function _pack(
        uint256 first,
        Entry[] calldata entries,
        uint256 start,
        uint256 end,
        uint256 size
    ) private pure returns (bytes memory data) {
        // A word to spare, since tags and lengths are written as whole words.
        data = new bytes(size + 32);
        _put(data, 0, bytes7(uint56(((first + start) << 16) | (end - start))));
        uint256 cursor = HEADER_BYTES;
        for (uint256 i = start; i < end; ++i) cursor = _put(data, cursor, entries[i].tag) + 8;
        for (uint256 i = start; i < end; ++i) cursor = _put(data, cursor, bytes32(entries[i].leaf)) + 32;
        for (uint256 i = start; i < end; ++i) {
            bytes calldata record = entries[i].record;
            cursor = _put(data, cursor, bytes2(uint16(record.length))) + 2;
            // solhint-disable-next-line no-inline-assembly
            assembly ("memory-safe") {
                calldatacopy(add(add(data, 32), cursor), record.offset, record.length)
            }
            cursor += record.length;
        }
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            mstore(data, size)
        }
    }

    /// @dev The number of the chunk that holds an entry.
    function _find(uint256 chunks, uint256 index) private view returns (uint256 low) {
        uint256 high = chunks - 1;
        while (low < high) {
            uint256 middle = (low + high + 1) / 2;
            (uint256 first, ) = _header(_chunk(middle));
            if (first <= index) low = middle;
            else high = middle - 1;
        }
    }

    function _slice(
        address chunk,
        Column column,
        uint256 count,
        uint256 from,
        uint256 to
    ) private view returns (bytes memory) {
        if (column == Column.Tags) return SSTORE2.read(chunk, HEADER_BYTES + 8 * from, HEADER_BYTES + 8 * to);
        uint256 start = HEADER_BYTES + 8 * count;
        if (column == Column.Leaves) return SSTORE2.read(chunk, start + 32 * from, start + 32 * to);

        start += 32 * count;
        for (uint256 i = 0; i < from; ++i) start += 2 + (_word(chunk, start) >> 240);
        uint256 end = start;
        for (uint256 i = from; i < to; ++i) end += 2 + (_word(chunk, end) >> 240);
        return SSTORE2.read(chunk, start, end);
    }

    function _header(address chunk) private view returns (uint256 first, uint256 count) {
        uint256 header = _word(chunk, 0) >> 200;
        return (header >> 16, header & 0xffff);
    }

    function _word(address chunk, uint256 cursor) private view returns (uint256 word) {
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            extcodecopy(chunk, 0, add(cursor, 1), 32)
            word := mload(0)
        }
    }

    function _chunk(uint256 number) private view returns (address) {
        return LibRLP.computeAddress(address(this), FIRST_NONCE + number);
    }

    /// @dev Writes a word at a byte offset, and returns the offset.
    function _put(bytes memory data, uint256 cursor, bytes32 word) private pure returns (uint256) {
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            mstore(add(add(data, 32), cursor), word)
        }
        return cursor;
    }
}
