// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {EmptyNodes} from "../generated/EmptyNodes.sol";
import {IPoseidon} from "./IPoseidon.sol";
import {FIELD_ORDER} from "./Types.sol";

/// @title A binary Poseidon tree that is only as high as its leaves need
/// @notice Leaves are appended, and blanked by setting them to 0. At every moment the root equals that of a
/// zk-kit incremental Merkle tree with zero value 0 and the depth `height(size)`.
/// @dev The leaves themselves are not kept. Every call for one tree must be given the same hasher.
library PoseidonTree {
    /// @param depth The greatest height that the tree may reach.
    /// @param frontier Where bit `level` of `size` is set, the last complete node of that level.
    /// @param blockRoots The complete nodes of level `blockHeight(depth)`, from which a holder builds the upper tree.
    struct Tree {
        uint40 size;
        uint8 depth;
        uint256 root;
        mapping(uint256 level => uint256 node) frontier;
        mapping(uint256 index => uint256 node) blockRoots;
    }

    /// @notice The tree as a caller knew it, and the means to catch up with the leaves appended since.
    /// @param leafAt Returns a leaf as it is now.
    struct Earlier {
        uint256 size;
        function(uint256) view returns (uint256) leafAt;
    }

    error InvalidLeaf(uint256 leaf);
    error TreeFull(uint256 size, uint256 adding, uint256 capacity);
    error WrongSiblings();

    /// @notice Appends one or more leaves, hashing each new node once. It overwrites `nodes`.
    function append(Tree storage tree, IPoseidon hasher, uint256[] memory nodes) internal {
        uint256 first = tree.size;
        uint256 count = nodes.length;
        uint256 size = first + count;
        if (size > 1 << tree.depth) revert TreeFull(first, count, 1 << tree.depth);
        for (uint256 i = 0; i < count; ++i) {
            if (nodes[i] == 0 || nodes[i] >= FIELD_ORDER) revert InvalidLeaf(nodes[i]);
        }
        tree.size = uint40(size);

        uint256 top = height(size);
        uint256 blockLevel = blockHeight(tree.depth);
        _reserve(tree, first == 0 ? 0 : height(first), top);
        for (uint256 level = 0; level < top; ++level) {
            // Read first, since a node of this batch may take its place.
            uint256 left = first & 1 == 1 ? tree.frontier[level] : 0;
            // Away from the level of the blocks, only one of the last two nodes can be the frontier's.
            uint256 kept = level == blockLevel || count < 2 ? 0 : count - 2;
            for (; kept < count; ++kept) _keep(tree, size >> level, level, blockLevel, first + kept, nodes[kept]);

            uint256 read = first & 1;
            uint256 written = read;
            if (read == 1) nodes[0] = _hash(hasher, left, nodes[0]);
            for (; read < count; read += 2) {
                uint256 right = read + 1 < count ? nodes[read + 1] : EmptyNodes.get(level);
                nodes[written++] = _hash(hasher, nodes[read], right);
            }
            count = written;
            first >>= 1;
        }
        _keep(tree, size >> top, top, blockLevel, 0, nodes[0]);
        tree.root = nodes[0];
    }

    /// @notice Blanks one or more leaves. It overwrites `indices` and `nodes`.
    /// @param indices The leaves' positions. The caller ensures that they ascend strictly and are below `size`.
    /// @param nodes The leaves as they are now.
    /// @param siblings The nodes that the paths need and do not give each other, level by level from left to right.
    /// They are checked by recomputing the present root.
    /// @param earlier The tree that the siblings are from. Those that have changed since then are computed here.
    function blank(
        Tree storage tree,
        IPoseidon hasher,
        uint256[] memory indices,
        uint256[] memory nodes,
        uint256[] calldata siblings,
        Earlier memory earlier
    ) internal {
        uint256 count = indices.length;
        uint256[] memory blanked = new uint256[](count);
        uint256 used = 0;
        uint256 size = tree.size;
        uint256 top = height(size);
        uint256 blockLevel = blockHeight(tree.depth);
        for (uint256 level = 0; level < top; ++level) {
            for (uint256 i = 0; i < count; ++i) _keep(tree, size >> level, level, blockLevel, indices[i], blanked[i]);

            uint256 written = 0;
            for (uint256 read = 0; read < count; ++read) {
                uint256 index = indices[read];
                uint256[2] memory was;
                uint256[2] memory becomes;
                (was[index & 1], becomes[index & 1]) = (nodes[read], blanked[read]);
                if (read + 1 < count && indices[read + 1] == index ^ 1) {
                    ++read;
                    (was[1], becomes[1]) = (nodes[read], blanked[read]);
                } else {
                    uint256 sibling = 0;
                    if (level < height(earlier.size)) {
                        if (used == siblings.length) revert WrongSiblings();
                        sibling = siblings[used++];
                    }
                    // Appending changes only the nodes that were not complete.
                    if (earlier.size != size && index ^ 1 >= earlier.size >> level) {
                        sibling = _node(tree, hasher, earlier, level, index ^ 1);
                    }
                    was[~index & 1] = becomes[~index & 1] = sibling;
                }
                indices[written] = index >> 1;
                nodes[written] = _hash(hasher, was[0], was[1]);
                blanked[written++] = _hash(hasher, becomes[0], becomes[1]);
            }
            count = written;
        }
        if (used != siblings.length || nodes[0] != tree.root) revert WrongSiblings();
        _keep(tree, size >> top, top, blockLevel, 0, blanked[0]);
        tree.root = blanked[0];
    }

    /// @notice The root of a block that has at least one leaf. That of the last, incomplete block is computed.
    function blockRoot(Tree storage tree, IPoseidon hasher, uint256 index) internal view returns (uint256 node) {
        uint256 size = tree.size;
        uint256 levels = blockHeight(tree.depth);
        if (index < size >> levels) return tree.blockRoots[index];
        for (uint256 level = 0; level < levels; ++level) {
            if ((size >> level) & 1 == 1) node = _hash(hasher, tree.frontier[level], node);
            else node = _hash(hasher, node, EmptyNodes.get(level));
        }
    }

    /// @notice The height of a tree of `size` leaves: at least 1, so that a root is never a leaf.
    function height(uint256 size) internal pure returns (uint256) {
        return size <= 2 ? 1 : Math.log2(size - 1) + 1;
    }

    /// @notice A block is the 2^blockHeight leaves under one node: about the square root of a full tree.
    function blockHeight(uint256 depth) internal pure returns (uint256) {
        return Math.min((depth + 1) / 2, 10);
    }

    /// @dev A node as it is now: one that the tree keeps, or else the hash of its children. That takes a hash per level
    /// for a node that is still incomplete, and at worst one per leaf for a node that has just been completed.
    function _node(
        Tree storage tree,
        IPoseidon hasher,
        Earlier memory earlier,
        uint256 level,
        uint256 index
    ) private view returns (uint256) {
        if (index << level >= tree.size) return EmptyNodes.get(level);
        uint256 complete = tree.size >> level;
        if (index + 1 == complete && index & 1 == 0) return tree.frontier[level];
        if (index < complete && level == blockHeight(tree.depth)) return tree.blockRoots[index];
        if (level == 0) return earlier.leafAt(index);
        uint256 left = _node(tree, hasher, earlier, level - 1, 2 * index);
        return _hash(hasher, left, _node(tree, hasher, earlier, level - 1, 2 * index + 1));
    }

    /// @dev `hasher.hash([left, right])`, without the memory that a typed call would take for every hash.
    function _hash(IPoseidon hasher, uint256 left, uint256 right) private view returns (uint256 node) {
        bytes4 selector = IPoseidon.hash.selector;
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            let input := mload(0x40)
            mstore(input, selector)
            mstore(add(input, 4), left)
            mstore(add(input, 36), right)
            let success := staticcall(gas(), hasher, input, 68, 0, 32)
            if iszero(and(success, eq(returndatasize(), 32))) {
                revert(0, 0)
            }
            node := mload(0)
        }
    }

    /// @dev Pays for the slots of new levels as the tree grows, so that no later, smaller batch meets that cost.
    /// The placeholder is never read: a level's node is written before its bit of `size` is set.
    function _reserve(Tree storage tree, uint256 fromLevel, uint256 toLevel) private {
        for (uint256 level = fromLevel; level < toLevel; ++level) {
            if (tree.frontier[level] == 0) tree.frontier[level] = 1;
        }
    }

    /// @dev Stores a node if it is one that the tree keeps. `complete` is the number of complete nodes of its level.
    function _keep(
        Tree storage tree,
        uint256 complete,
        uint256 level,
        uint256 blockLevel,
        uint256 index,
        uint256 node
    ) private {
        if (index >= complete) return;
        if (index + 1 == complete && index & 1 == 0) tree.frontier[level] = node;
        if (level == blockLevel) tree.blockRoots[index] = node;
    }
}
