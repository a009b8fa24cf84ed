// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

/// @title Who issues from a registry, and under which key
/// @notice Ownership moves in two steps, and every owner brings a key. Earlier keys stay listed, so that holders
/// still find the records made under them.
abstract contract RegistryOwnership {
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

    /// @notice The only account that may issue and revoke.
    address public owner;
    /// @dev Shares a slot with `owner`, since every batch reads both.
    uint32 internal _keyCount;
    /// @notice The account that may accept ownership, or the zero address.
    address public pendingOwner;

    bytes private _pendingHandover;
    mapping(uint256 index => RegistryKey key) private _keys;

    /// @notice Ownership was offered, or with the zero address the offer was withdrawn.
    event OwnershipTransferStarted(address indexed previousOwner, address indexed newOwner);
    /// @notice The registry has a new owner and a new key.
    event OwnershipTransferred(address indexed previousOwner, address indexed newOwner);

    error NotOwner(address account);
    error NotPendingOwner(address account);

    modifier onlyOwner() {
        if (msg.sender != owner) revert NotOwner(msg.sender);
        _;
    }

    /// @notice Offers the registry to another account. The zero address withdraws the offer.
    function transferOwnership(address newOwner, bytes calldata handover) external onlyOwner {
        pendingOwner = newOwner;
        _pendingHandover = handover;
        emit OwnershipTransferStarted(msg.sender, newOwner);
    }

    /// @notice Takes the registry that was offered to the caller. Entries from now on are made under the given key.
    function acceptOwnership(bytes32 publicKey, bytes16 salt) external {
        if (msg.sender != pendingOwner) revert NotPendingOwner(msg.sender);
        _setOwner(msg.sender, publicKey, salt);
    }

    /// @notice Every key that the registry has had, oldest first.
    function keys() public view returns (RegistryKey[] memory list) {
        list = new RegistryKey[](_keyCount);
        for (uint256 i = 0; i < list.length; ++i) list[i] = _keys[i];
    }

    function _setOwner(address newOwner, bytes32 publicKey, bytes16 salt) internal {
        emit OwnershipTransferred(owner, newOwner);
        _keys[_keyCount++] = RegistryKey(publicKey, salt, _size(), newOwner, _pendingHandover);
        owner = newOwner;
        delete pendingOwner;
        delete _pendingHandover;
    }

    function _size() internal view virtual returns (uint40);
}
