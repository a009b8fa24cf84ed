// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {ERC2771Context} from "@openzeppelin/contracts/metatx/ERC2771Context.sol";
import {IEnrolment, IStaff} from "./Interfaces.sol";
import {Role} from "./Types.sol";

/// @title Who is calling, and what they may do, for a contract that serves registries of any version
/// @dev It takes a registry's word. Whatever is granted on that word must concern that registry alone.
library Roles {
    /// @notice The account is none of the registry's staff.
    error NotOwner(address account);
    /// @notice The account is a clerk, and this is an admin's job.
    error NotAdmin(address account);

    /// @notice The sender or, if that is the registry's forwarder, the account that signed the call (ERC-2771).
    function author(IEnrolment registry) internal view returns (address) {
        try ERC2771Context(address(registry)).isTrustedForwarder(msg.sender) returns (bool isForwarded) {
            return isForwarded ? address(bytes20(msg.data[msg.data.length - 20:])) : msg.sender;
        } catch {
            return msg.sender;
        }
    }

    /// @notice Reverts unless an account has at least a role. Up to version 2, a registry's owner is its one admin.
    function check(IEnrolment registry, address account, Role needed) internal view {
        Role role;
        try IStaff(address(registry)).roleOf(account) returns (Role given) {
            role = given;
        } catch {
            role = registry.owner() == account ? Role.Admin : Role.None;
        }
        ensure(account, role, needed);
    }

    /// @notice Reverts unless a role is enough.
    function ensure(address account, Role role, Role needed) internal pure {
        if (role == Role.None) revert NotOwner(account);
        if (role < needed) revert NotAdmin(account);
    }
}
