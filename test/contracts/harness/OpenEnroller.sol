// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {IEnrolment} from "../../../contracts/lib/Interfaces.sol";
import {Entry} from "../../../contracts/lib/Types.sol";

/// @title An enroller that asks for no grounds, for testing what a registry itself checks
contract OpenEnroller {
    /// @notice Passes the entries on.
    function enrol(IEnrolment registry, uint256 keyIndex, Entry[] calldata entries) external {
        registry.enrol(keyIndex, entries);
    }
}
