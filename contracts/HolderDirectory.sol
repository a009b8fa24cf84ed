// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

/// @title Cards by address
/// @notice Lets an issuer issue to an address. Publishing is optional and public: it shows that an address uses
/// credentials, though not which. Readers check a card's signature themselves.
contract HolderDirectory {
    mapping(address holder => string card) private _cards;

    /// @notice A holder published, replaced or withdrew their card.
    event CardChanged(address indexed holder);

    /// @notice Sets the caller's card. An empty one withdraws it.
    function publish(string calldata card) external {
        _cards[msg.sender] = card;
        emit CardChanged(msg.sender);
    }

    /// @notice The cards of some addresses; empty for one that has none.
    function cardsOf(address[] calldata holders) external view returns (string[] memory cards) {
        cards = new string[](holders.length);
        for (uint256 i = 0; i < holders.length; ++i) cards[i] = _cards[holders[i]];
    }
}
