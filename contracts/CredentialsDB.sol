// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {BitMaps} from "@openzeppelin/contracts/utils/structs/BitMaps.sol";
import {LibRLP} from "solady/src/utils/LibRLP.sol";
import {SSTORE2} from "solady/src/utils/SSTORE2.sol";
import {CircuitSet} from "./CircuitSet.sol";
import {ICircuitSet, IEnrolment, IRegistry} from "./lib/Interfaces.sol";
import {IPoseidon} from "./lib/IPoseidon.sol";
import {PoseidonTree} from "./lib/PoseidonTree.sol";
import {Register} from "./lib/Register.sol";
import {Revocations} from "./lib/Revocations.sol";
import {Entry, Role, RootHistory, RootStatus} from "./lib/Types.sol";
import {RegistryOwnership} from "./RegistryOwnership.sol";

/// @title A registry: one schema, its encrypted credentials, and the tree of their leaves
/// @notice Registries are minimal proxies that `CredentialsDBFactory` creates. They cannot be upgraded.
/// Every root since the last revocation is valid, so issuing never breaks a proof, and revoking ends all earlier roots.
contract CredentialsDB is IRegistry, RegistryOwnership {
    using BitMaps for BitMaps.BitMap;
    using PoseidonTree for PoseidonTree.Tree;
    using Revocations for Revocations.Log;

    /// @notice Tags depend on the index and on the registry's key, so a batch names those it was made for.
    /// @param firstIndex The registry's size when the batch was made. Entries that enrollers have appended since then
    /// only move the batch along. Any other change refuses it, so that two runs never issue the same rows.
    struct Batch {
        uint40 firstIndex;
        uint32 keyIndex;
        Entry[] entries;
    }

    /// @notice Everything about a registry that changes, for reading in one call.
    struct State {
        uint40 size;
        uint40 revoked;
        uint8 height;
        uint256 root;
        address owner;
        address pendingOwner;
        RegistryKey[] keys;
    }

    /// @dev The registry's counts when this was last the root. The size is 0 for a root that the tree never had.
    struct RootRecord {
        uint40 size;
        uint40 revoked;
        uint40 replaced;
    }

    /// @notice The version of this contract's interface and storage format.
    uint256 public constant VERSION = 3;

    /// @dev The first byte of every record that an enroller appends, so that none can pass for one of the staff's.
    bytes1 private constant ENROLLED_RECORD = 0x03;
    uint256 private constant NAME_BYTES = 32;

    address private immutable FACTORY;
    IPoseidon private immutable HASHER;
    CircuitSet private immutable CIRCUITS;

    /// @notice Whether records are kept elsewhere. An entry then has only its record's name, which is a hash of it.
    bool public recordsOffChain;
    uint40 private _chunks;
    uint40 private _revokedCount;
    /// @dev Those of the revoked that were replaced for the same holder.
    uint40 private _replacedCount;
    /// @dev The registry's size after the staff's last batch.
    uint40 private _issuedEnd;
    PoseidonTree.Tree private _tree;
    Revocations.Log private _revocations;
    BitMaps.BitMap private _revoked;
    BitMaps.BitMap private _retired;
    mapping(uint256 root => RootRecord record) private _roots;

    /// @notice Entries were appended.
    event Issued(uint256 indexed firstIndex, uint256 count, uint256 root);
    /// @notice An entry was revoked.
    event Revoked(uint256 indexed index);

    error NotFactory();
    error InvalidDepth(uint256 depth);
    error EmptyBatch();
    error UnexpectedIndex(uint256 given, uint256 expected);
    error UnexpectedKey(uint256 given, uint256 expected);
    error IndicesNotAscending();
    error AlreadyRevoked(uint256 index);
    error OutOfRange(uint256 end, uint256 size);
    error NotAnEnrolledRecord();
    error NotARecordName();
    error NotOneForOne();

    modifier onlyFactory() {
        if (msg.sender != FACTORY) revert NotFactory();
        _;
    }

    constructor(IPoseidon hasher, CircuitSet circuitSet) {
        FACTORY = msg.sender;
        HASHER = hasher;
        CIRCUITS = circuitSet;
    }

    /// @notice Sets up a new proxy. The factory calls it once, as it creates the proxy.
    function initialize(
        address firstOwner,
        string calldata schemaJson,
        uint8 depth,
        bytes32 publicKey,
        bytes16 salt
    ) external onlyFactory {
        if (depth == 0 || depth > CIRCUITS.maxDepth()) revert InvalidDepth(depth);
        // The one contract that `Register` expects before its chunks.
        SSTORE2.write(bytes(schemaJson));
        _tree.depth = depth;
        _handOver(firstOwner, publicKey, salt);
    }

    /// @notice Follows `initialize` in the same call of the factory's `createWith`.
    function configure(bool offChain, bytes calldata handover, Member[] calldata members) external onlyFactory {
        recordsOffChain = offChain;
        _setHandover(0, handover);
        _seat(owner, members);
    }

    /// @notice Appends a batch of credentials.
    function issue(Batch calldata batch) external only(Role.Clerk) {
        _issue(batch);
    }

    /// @notice Revokes credentials, and with that ends every earlier root.
    /// @param indices In ascending order.
    /// @param siblings See `PoseidonTree.blank`.
    function revoke(uint256[] calldata indices, uint256[] calldata siblings) external only(Role.Clerk) {
        _revoke(_tree.size, indices, siblings, false);
        _recordRoot();
    }

    /// @notice As `revoke`, with the siblings that the tree had at an earlier size, so that entries appended in the
    /// meantime do not get in the way.
    /// @param retire Whether the entries are only out of date, so that a roster may issue to their rows again.
    function revokeAsOf(
        uint256 knownSize,
        uint256[] calldata indices,
        uint256[] calldata siblings,
        bool retire
    ) external only(Role.Clerk) {
        _revoke(knownSize, indices, siblings, false);
        _recordRoot();
        if (retire) _retire(indices);
    }

    /// @notice Revokes credentials and issues others, both or neither.
    /// @param siblings Those that the tree had at the size `batch.firstIndex`.
    function reissue(
        uint256[] calldata indices,
        uint256[] calldata siblings,
        Batch calldata batch
    ) external only(Role.Clerk) {
        _revoke(batch.firstIndex, indices, siblings, false);
        _retire(indices);
        _issue(batch);
    }

    /// @notice As `reissue`, with the staff's word that each new entry is for the holder of an old one. A verifier may
    /// allow a grace for roots that only this has ended.
    function replace(
        uint256[] calldata indices,
        uint256[] calldata siblings,
        Batch calldata batch
    ) external only(Role.Clerk) {
        if (indices.length != batch.entries.length) revert NotOneForOne();
        _revoke(batch.firstIndex, indices, siblings, true);
        _retire(indices);
        _issue(batch);
    }

    /// @inheritdoc IEnrolment
    function enrol(uint256 keyIndex, Entry[] calldata entries) external returns (uint256 firstIndex) {
        _requireEnroller();
        for (uint256 i = 0; i < entries.length; ++i) {
            if (bytes1(entries[i].record) != ENROLLED_RECORD) revert NotAnEnrolledRecord();
        }
        return _append(keyIndex, entries);
    }

    /// @notice What never changes: the first schema as JSON, the tree's greatest height, and the height of its blocks.
    /// The factory keeps what was added to the schema.
    function definition() external view returns (string memory schemaJson, uint8 depth, uint8 blockHeight) {
        bytes memory schema = SSTORE2.read(LibRLP.computeAddress(address(this), 1));
        return (string(schema), _tree.depth, uint8(PoseidonTree.blockHeight(_tree.depth)));
    }

    /// @inheritdoc IRegistry
    function circuits() external view returns (ICircuitSet) {
        return CIRCUITS;
    }

    /// @notice The registry as it is now. An empty one has the root 0, which no proof matches.
    function state() external view returns (State memory) {
        uint40 size = _tree.size;
        return State(size, _revokedCount, uint8(PoseidonTree.height(size)), _tree.root, owner, pendingOwner, keys());
    }

    /// @inheritdoc IRegistry
    function rootStatus(uint256 root) public view returns (RootStatus status, uint8 height) {
        RootRecord memory record = _roots[root];
        if (record.size == 0) return (RootStatus.Unknown, 0);
        status = record.revoked == _revokedCount ? RootStatus.Current : RootStatus.Stale;
        height = uint8(PoseidonTree.height(record.size));
    }

    /// @notice What the tree was under a root, and when and why the root ended.
    function rootHistory(uint256 root) external view returns (RootHistory memory history) {
        (history.status, history.height) = rootStatus(root);
        RootRecord memory record = _roots[root];
        (history.size, history.revoked) = (record.size, record.revoked);
        if (history.status != RootStatus.Stale) return history;
        history.endedAt = _revocations.timeAfter(record.revoked);
        history.revokedSince = (_revokedCount - record.revoked) - (_replacedCount - record.replaced);
    }

    /// @notice The first revoking call after `revoked` entries had been revoked, and the leaves that it blanked.
    /// @param revoked A root's `revoked`, or that plus the entries of the calls since. Any other gives no entries.
    /// @return time That of its block.
    /// @return size That of the registry, before any entry that the same call appended.
    /// @return isReplacement Whether the call was `replace`.
    function revocationAfter(
        uint40 revoked
    )
        external
        view
        returns (uint40 time, uint40 size, bool isReplacement, uint256[] memory indices, uint256[] memory blanked)
    {
        (time, size, isReplacement, indices) = _revocations.callAfter(revoked);
        blanked = new uint256[](indices.length);
        for (uint256 i = 0; i < blanked.length; ++i) blanked[i] = Register.leafAt(_chunks, indices[i]);
    }

    /// @notice Whether an entry has been revoked.
    function isRevoked(uint256 index) external view returns (bool) {
        return _revoked.get(index);
    }

    /// @notice For each entry, whether it was replaced or has left the roster, rather than been revoked by hand.
    function areRetired(uint256[] calldata indices) external view returns (bool[] memory flags) {
        flags = new bool[](indices.length);
        for (uint256 i = 0; i < indices.length; ++i) flags[i] = _retired.get(indices[i]);
    }

    /// @notice The tags of `count` entries, 8 bytes each.
    function tags(uint256 from, uint256 count) external view returns (bytes memory) {
        return _read(Register.Column.Tags, from, count);
    }

    /// @notice The records of `count` entries, each after its length in 2 bytes.
    function records(uint256 from, uint256 count) external view returns (bytes memory) {
        return _read(Register.Column.Records, from, count);
    }

    /// @notice The leaves of `count` entries, 32 bytes each. That of a revoked entry is 0.
    function leaves(uint256 from, uint256 count) external view returns (bytes memory packed) {
        packed = _read(Register.Column.Leaves, from, count);
        for (uint256 i = 0; i < count; ++i) {
            if (!_revoked.get(from + i)) continue;
            // solhint-disable-next-line no-inline-assembly
            assembly ("memory-safe") {
                mstore(add(add(packed, 32), mul(i, 32)), 0)
            }
        }
    }

    /// @notice The roots of `count` blocks of 2^blockHeight leaves, 32 bytes each.
    function blockRoots(uint256 from, uint256 count) external view returns (bytes memory) {
        uint256 levels = PoseidonTree.blockHeight(_tree.depth);
        uint256 blocks = (_tree.size + (1 << levels) - 1) >> levels;
        if (from + count > blocks) revert OutOfRange(from + count, blocks);
        uint256[] memory nodes = new uint256[](count);
        for (uint256 i = 0; i < count; ++i) nodes[i] = _tree.blockRoot(HASHER, from + i);
        return abi.encodePacked(nodes);
    }

    function _size() internal view override returns (uint40) {
        return _tree.size;
    }

    function _issue(Batch calldata batch) private {
        if (batch.firstIndex < _issuedEnd || batch.firstIndex > _tree.size) {
            revert UnexpectedIndex(batch.firstIndex, _tree.size);
        }
        _append(batch.keyIndex, batch.entries);
        _issuedEnd = _tree.size;
    }

    function _append(uint256 keyIndex, Entry[] calldata entries) private returns (uint256 firstIndex) {
        if (entries.length == 0) revert EmptyBatch();
        if (keyIndex != keyCount - 1) revert UnexpectedKey(keyIndex, keyCount - 1);
        firstIndex = _tree.size;
        uint256[] memory nodes = new uint256[](entries.length);
        bool takesNames = recordsOffChain;
        for (uint256 i = 0; i < nodes.length; ++i) {
            // Nothing that gets onto the chain can be erased.
            if (takesNames && entries[i].record.length != NAME_BYTES) revert NotARecordName();
            nodes[i] = entries[i].leaf;
        }
        _tree.append(HASHER, nodes);
        _chunks = Register.append(_chunks, firstIndex, entries);
        _recordRoot();
        emit Issued(firstIndex, entries.length, _tree.root);
    }

    function _revoke(
        uint256 knownSize,
        uint256[] calldata indices,
        uint256[] calldata siblings,
        bool isReplacement
    ) private {
        if (indices.length == 0) revert EmptyBatch();
        uint256[] memory nodes = new uint256[](indices.length);
        for (uint256 i = 0; i < indices.length; ++i) {
            uint256 index = indices[i];
            if (i > 0 && index <= indices[i - 1]) revert IndicesNotAscending();
            if (index >= _tree.size) revert OutOfRange(index + 1, _tree.size);
            if (_revoked.get(index)) revert AlreadyRevoked(index);
            nodes[i] = Register.leafAt(_chunks, index);
            _revoked.set(index);
            emit Revoked(index);
        }
        _revocations.add(_revokedCount, _tree.size, indices, isReplacement);
        _revokedCount += uint40(indices.length);
        if (isReplacement) _replacedCount += uint40(indices.length);
        _tree.blank(HASHER, indices, nodes, siblings, PoseidonTree.Earlier(knownSize, _leaf));
    }

    function _retire(uint256[] calldata indices) private {
        for (uint256 i = 0; i < indices.length; ++i) _retired.set(indices[i]);
    }

    function _recordRoot() private {
        _roots[_tree.root] = RootRecord(_tree.size, _revokedCount, _replacedCount);
    }

    function _leaf(uint256 index) private view returns (uint256) {
        return _revoked.get(index) ? 0 : Register.leafAt(_chunks, index);
    }

    function _read(Register.Column column, uint256 from, uint256 count) private view returns (bytes memory) {
        if (from + count > _tree.size) revert OutOfRange(from + count, _tree.size);
        return Register.read(_chunks, column, from, from + count);
    }
}
