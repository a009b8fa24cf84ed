// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {LibBytes} from "solady/src/utils/LibBytes.sol";
import {IEnrolment} from "./lib/Interfaces.sol";
import {Role} from "./lib/Types.sol";
import {RegistryStaff} from "./RegistryStaff.sol";

/// @title Under which key entries are added to a registry, and how people lose their way in
/// @notice Whenever someone leaves the staff, a new key starts. Earlier keys stay listed, so that holders still find
/// the records made under them. Admins may name enrollers: contracts that append an entry when they are shown grounds
/// for it. A registry can also be handed over whole. Its new owner starts with no staff and no enrollers.
abstract contract RegistryOwnership is RegistryStaff {
    /// @param publicKey The x coordinate of a secp256k1 key, from which the tags of records are derived. It is 0 after
    /// `resign`, until `startKey` fills it in.
    /// @param salt Lets the key's owner derive it again from their wallet. It is 0 for a key that the staff started.
    /// @param firstIndex The first entry made under this key.
    /// @param owner The registry's owner when the key started.
    /// @param handover Earlier keys, encrypted, or nothing.
    struct RegistryKey {
        bytes32 publicKey;
        bytes16 salt;
        uint40 firstIndex;
        address owner;
        bytes handover;
    }

    struct StoredKey {
        bytes32 publicKey;
        bytes16 salt;
        uint40 firstIndex;
        address owner;
        LibBytes.BytesStorage handover;
    }

    /// @param revision The `staffRevision` that it was made for.
    /// @param wrappedKeys The private key for each of the staff who stay, in their order.
    struct NewKey {
        uint32 revision;
        bytes32 publicKey;
        bytes handover;
        bytes[] wrappedKeys;
    }

    /// @dev An invitation names its key in one byte.
    uint256 private constant MAX_KEYS = 256;
    /// @dev An offer's handover has room for so many. A key after those hands over only the one before it.
    uint256 private constant MAX_OFFERED_KEYS = 64;
    uint256 private constant MAX_LATE_HANDOVER_BYTES = 64;
    uint256 private constant MAX_ENROLLERS = 8;
    bytes4 private constant IS_VALID_SIGNATURE = 0x1626ba7e;

    /// @inheritdoc IEnrolment
    /// @dev Shares a slot with `owner`, since every batch reads both.
    uint32 public keyCount;

    /// @dev An offer's handover waits in the place of the next key.
    mapping(uint256 index => StoredKey key) private _keys;
    address[] private _enrollers;
    bytes32 private _endorsed;

    /// @notice Ownership was offered, or with the zero address the offer was withdrawn.
    event OwnershipTransferStarted(address indexed previousOwner, address indexed newOwner);
    /// @notice The staff started a key. Open invitations have ended.
    event KeyStarted(bytes32 indexed publicKey);
    /// @notice These are the registry's enrollers from now on.
    event EnrollersChanged(address[] enrollers);
    /// @notice The registry counts as having signed this hash, and no other.
    event Endorsed(bytes32 indexed hash);

    error NotPendingOwner(address account);
    error NotEnroller(address account);
    error NotAContract(address account);
    error TooManyEnrollers(uint256 count);
    error TooManyOwners();
    error TooManyKeys();

    /// @notice Takes another account off the staff, and starts a key that it does not get.
    /// @param kept The enrollers from now on. An admin may have named one that does as they say.
    function removeStaff(address account, NewKey calldata key, address[] calldata kept) external only(Role.Admin) {
        _requireRevision(key.revision);
        if (account == _msgSender()) revert InvalidMember(account);
        _unseat(account);
        _startKey(key);
        _setEnrollers(kept);
    }

    /// @notice Takes the caller off the staff, and ends the present key. Whoever made the next would know it, so it is
    /// left blank for one of those who stay.
    function resign() external only(Role.Clerk) {
        _unseat(_msgSender());
        if (!_isBlank()) _addKey(0, 0);
    }

    /// @notice Starts a key, as after a leak. A clerk may only fill in a blank one.
    function startKey(NewKey calldata key) external only(_isBlank() ? Role.Clerk : Role.Admin) {
        _requireRevision(key.revision);
        _startKey(key);
    }

    /// @notice Offers the whole registry to another account. The zero address withdraws the offer.
    function transferOwnership(address newOwner, bytes calldata handover) external only(Role.Admin) {
        if (keyCount >= MAX_OFFERED_KEYS) revert TooManyOwners();
        pendingOwner = newOwner;
        _setHandover(keyCount, handover);
        emit OwnershipTransferStarted(_msgSender(), newOwner);
    }

    /// @notice Takes the registry that was offered to the caller. Entries from now on are made under the given key.
    function acceptOwnership(bytes32 publicKey, bytes16 salt) external {
        address author = _msgSender();
        if (author != pendingOwner) revert NotPendingOwner(author);
        _handOver(author, publicKey, salt);
        if (_enrollers.length > 0) _setEnrollers(new address[](0));
        delete _endorsed;
    }

    /// @notice Names the contracts that may append entries, in place of those named before.
    function setEnrollers(address[] calldata list) external only(Role.Admin) {
        _setEnrollers(list);
    }

    /// @notice Signs a hash in the registry's own name, in place of the one before: that of its link to a domain.
    /// @dev It holds whoever the staff are later, which no admin's own signature would.
    function endorse(bytes32 hash) external only(Role.Admin) {
        _endorsed = hash;
        emit Endorsed(hash);
    }

    /// @notice ERC-1271, for the endorsed hash and with any signature.
    function isValidSignature(bytes32 hash, bytes calldata) external view returns (bytes4) {
        return hash != 0 && hash == _endorsed ? IS_VALID_SIGNATURE : bytes4(0);
    }

    /// @notice The contracts that may append entries. With the staff, they are the only ways into the registry.
    function enrollers() external view returns (address[] memory) {
        return _enrollers;
    }

    /// @notice Every key that the registry has had, oldest first.
    function keys() public view returns (RegistryKey[] memory list) {
        list = new RegistryKey[](keyCount);
        for (uint256 i = 0; i < list.length; ++i) {
            StoredKey storage key = _keys[i];
            list[i] = RegistryKey(key.publicKey, key.salt, key.firstIndex, key.owner, LibBytes.get(key.handover));
        }
    }

    function _handOver(address newOwner, bytes32 publicKey, bytes16 salt) internal {
        _seatAlone(newOwner);
        _addKey(publicKey, salt);
    }

    function _setHandover(uint256 index, bytes calldata handover) internal {
        if (index > MAX_OFFERED_KEYS && handover.length > MAX_LATE_HANDOVER_BYTES) {
            revert HandoverTooLarge(handover.length);
        }
        _store(_keys[index].handover, handover);
    }

    function _requireEnroller() internal view {
        for (uint256 i = 0; i < _enrollers.length; ++i) if (_enrollers[i] == msg.sender) return;
        revert NotEnroller(msg.sender);
    }

    function _size() internal view virtual returns (uint40);

    function _startKey(NewKey calldata key) private {
        if (!_isBlank()) _addKey(0, 0);
        _keys[keyCount - 1].publicKey = key.publicKey;
        _setHandover(keyCount - 1, key.handover);
        _rewrap(key.wrappedKeys);
        emit KeyStarted(key.publicKey);
    }

    function _addKey(bytes32 publicKey, bytes16 salt) private {
        if (keyCount == MAX_KEYS) revert TooManyKeys();
        StoredKey storage key = _keys[keyCount++];
        (key.publicKey, key.salt, key.firstIndex, key.owner) = (publicKey, salt, _size(), owner);
    }

    function _setEnrollers(address[] memory list) private {
        if (list.length > MAX_ENROLLERS) revert TooManyEnrollers(list.length);
        for (uint256 i = 0; i < list.length; ++i) if (list[i].code.length == 0) revert NotAContract(list[i]);
        _enrollers = list;
        emit EnrollersChanged(list);
    }

    function _isBlank() private view returns (bool) {
        return _keys[keyCount - 1].publicKey == 0;
    }
}
