// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {CredentialGate} from "zk-credentials-db/contracts/CredentialGate.sol";
import {Presentation} from "zk-credentials-db/contracts/lib/Types.sol";

/// @title Gives each student one discount, larger for those from Germany
/// @notice For the example student schema, with a policy that has a scope and reveals `country`.
contract StudentDiscount is CredentialGate {
    uint256 private constant COUNTRY = 4;

    /// @notice Each account's discount, in percent.
    mapping(address account => uint256 percent) public discountOf;

    constructor(Policy memory students) CredentialGate(students) {}

    /// @notice Gives the sender a discount, if the presentation was made for them.
    function claim(Presentation calldata presentation) external {
        _admit(presentation);
        discountOf[msg.sender] = _revealed(presentation, 0, COUNTRY).isText("DE") ? 20 : 10;
    }
}
