// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {IEnrolment} from "./lib/Interfaces.sol";

/// @title Who adds entries to a registry, and under which key
/// @notice Ownership moves in two steps, and every owner brings a key. Earlier keys stay listed, so that holders
/// still find the records made under them. The owner may name enrollers: contracts that append an entry when they are
/// shown grounds for it. A new owner starts with none, so that a former owner keeps no way in.
abstract contract RegistryOwnership is IEnrolment {
    /// @param publicKey The x coordinate of a secp256k1 key, from which the tags of records are derived.
    /// @param salt Lets the key's owner derive it again from their wallet.
    /// @param firstIndex The first entry made under this key.
    /// @param handover Earlier keys that the previous owner encrypted to this one, or nothing.
    struct RegistryKey {
        bytes32 publicKey;
        bytes16 salt;
        uint40 firstIndex;
        address owner;
        bytes handover;
    }

    /// @dev Every reader gets all keys with their handovers in one call, so both are capped.
    uint256 private constant MAX_KEYS = 64;
    /// @dev Room for all earlier keys, encrypted.
    uint256 private constant MAX_HANDOVER_BYTES = 2560;
    uint256 private constant MAX_ENROLLERS = 8;

    /// @inheritdoc IEnrolment
    address public owner;
    /// @inheritdoc IEnrolment
    /// @dev Shares a slot with `owner`, since every batch reads both.
    uint32 public keyCount;
    /// @notice The account that may accept ownership, or the zero address.
    address public pendingOwner;

    bytes private _pendingHandover;
    mapping(uint256 index => RegistryKey key) private _keys;
    address[] private _enrollers;

    /// @notice Ownership was offered, or with the zero address the offer was withdrawn.
    event OwnershipTransferStarted(address indexed previousOwner, address indexed newOwner);
    /// @notice The registry has a new owner and a new key.
    event OwnershipTransferred(address indexed previousOwner, address indexed newOwner);
    /// @notice These are the registry's enrollers from now on.
    event EnrollersChanged(address[] enrollers);

    error NotOwner(address account);
    error NotPendingOwner(address account);
    error NotEnroller(address account);
    error NotAContract(address account);
    error TooManyEnrollers(uint256 count);
    error TooManyOwners();
    error HandoverTooLarge(uint256 length);

    modifier onlyOwner() {
        if (msg.sender != owner) revert NotOwner(msg.sender);
        _;
    }

    /// @notice Offers the registry to another account. The zero address withdraws the offer.
    function transferOwnership(address newOwner, bytes calldata handover) external onlyOwner {
        if (keyCount == MAX_KEYS) revert TooManyOwners();
        if (handover.length > MAX_HANDOVER_BYTES) revert HandoverTooLarge(handover.length);
        pendingOwner = newOwner;
        _pendingHandover = handover;
        emit OwnershipTransferStarted(msg.sender, newOwner);
    }

    /// @notice Takes the registry that was offered to the caller. Entries from now on are made under the given key.
    function acceptOwnership(bytes32 publicKey, bytes16 salt) external {
        if (msg.sender != pendingOwner) revert NotPendingOwner(msg.sender);
        _setOwner(msg.sender, publicKey, salt);
        if (_enrollers.length > 0) _setEnrollers(new address[](0));
    }

    /// @notice Names the contracts that may append entries, in place of those named before.
    function setEnrollers(address[] calldata list) external onlyOwner {
        if (list.length > MAX_ENROLLERS) revert TooManyEnrollers(list.length);
        for (uint256 i = 0; i < list.length; ++i) if (list[i].code.length == 0) revert NotAContract(list[i]);
        _setEnrollers(list);
    }

    /// @notice The contracts that may append entries. With the owner, they are the only ways into the registry.
    function enrollers() external view returns (address[] memory) {
        return _enrollers;
    }

    /// @notice Every key that the registry has had, oldest first.
    function keys() public view returns (RegistryKey[] memory list) {
        list = new RegistryKey[](keyCount);
        for (uint256 i = 0; i < list.length; ++i) list[i] = _keys[i];
    }

    function _setOwner(address newOwner, bytes32 publicKey, bytes16 salt) internal {
        emit OwnershipTransferred(owner, newOwner);
        _keys[keyCount++] = RegistryKey(publicKey, salt, _size(), newOwner, _pendingHandover);
        owner = newOwner;
        delete pendingOwner;
        delete _pendingHandover;
    }

    function _requireEnroller() internal view {
        for (uint256 i = 0; i < _enrollers.length; ++i) if (_enrollers[i] == msg.sender) return;
        revert NotEnroller(msg.sender);
    }

    function _size() internal view virtual returns (uint40);

    function _setEnrollers(address[] memory list) private {
        _enrollers = list;
        emit EnrollersChanged(list);
    }
}
