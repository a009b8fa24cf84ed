// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {ERC2771Context} from "@openzeppelin/contracts/metatx/ERC2771Context.sol";
import {SSTORE2} from "solady/src/utils/SSTORE2.sol";
import {CredentialsDB} from "./CredentialsDB.sol";
import {Roles} from "./lib/Roles.sol";
import {Role} from "./lib/Types.sol";

/// @title What a factory keeps for its registries: additions to the schema, the profile, erasures and successors
/// @notice None of it is part of any proof, and the contract reads none of it. A registry cannot keep these itself: it
/// finds its entries by the order in which it creates contracts, and one of an earlier version has no place for them.
abstract contract RegistrySettings is ERC2771Context {
    /// @notice What `CredentialsDB.seatAt` returns.
    struct Seat {
        address account;
        Role role;
        bool hasActed;
        bytes32 encryptionKey;
        bytes wrappedKeys;
    }

    /// @notice All that changes about a registry, for reading in one call.
    /// @param additions Lines of JSON, oldest first.
    /// @param erasures The length of the list that `erased` reads.
    struct Overview {
        CredentialsDB.State state;
        Seat[] staff;
        uint32 staffRevision;
        bool recordsOffChain;
        uint40 erasures;
        bytes additions;
        bytes profile;
    }

    /// @param isComplete False while an upgrade is still filling the successor.
    struct Succession {
        address successor;
        bool isComplete;
    }

    /// @dev Each address is that of a contract whose code is the value, or 0.
    struct Settings {
        address additions;
        address profile;
        address logo;
        bytes32[] erased;
    }

    /// @notice For a registry of any version and factory, the one of this factory that takes its place.
    mapping(address registry => Succession succession) public successionOf;
    mapping(CredentialsDB registry => Settings settings) private _settings;

    /// @notice The schema, the profile or the logo changed.
    event SettingsChanged(address indexed registry);
    /// @notice Whoever keeps the registry's records is to delete some.
    event Erased(address indexed registry, uint256 count);
    /// @notice Holders are to use another registry from now on, or with the zero address this one again.
    event Succeeded(address indexed registry, address indexed successor);

    error UnexpectedSettings();
    error RecordsOnChain();
    error NotTheSuccessor(address successor);

    modifier only(CredentialsDB registry, Role needed) {
        Roles.check(registry, _msgSender(), needed);
        _;
    }

    /// @notice Adds a line to the schema's additions. None can be changed or taken back.
    /// @param known The hash of the additions so far, so that two admins do not both take one name.
    function extendSchema(
        CredentialsDB registry,
        bytes32 known,
        bytes calldata line
    ) external only(registry, Role.Admin) {
        bytes memory additions = _readKnown(_settings[registry].additions, known);
        _settings[registry].additions = SSTORE2.write(bytes.concat(additions, line, "\n"));
        emit SettingsChanged(address(registry));
    }

    /// @notice Replaces the profile.
    /// @param known The hash of the profile so far, so that one admin does not undo another's edit.
    function setProfile(
        CredentialsDB registry,
        bytes32 known,
        bytes calldata profile
    ) external only(registry, Role.Admin) {
        _readKnown(_settings[registry].profile, known);
        _setProfile(registry, profile);
    }

    /// @notice Replaces the logo. Readers have to check that it is a picture.
    function setLogo(CredentialsDB registry, bytes calldata logo) external only(registry, Role.Admin) {
        _settings[registry].logo = _write(logo);
        emit SettingsChanged(address(registry));
    }

    /// @notice Marks records, by their names, as erased for good. It revokes nothing.
    function erase(CredentialsDB registry, bytes32[] calldata names) external only(registry, Role.Clerk) {
        if (!registry.recordsOffChain()) revert RecordsOnChain();
        for (uint256 i = 0; i < names.length; ++i) _settings[registry].erased.push(names[i]);
        emit Erased(address(registry), names.length);
    }

    /// @notice Says that the successor which `createWith` made is complete. The zero address drops the successor.
    function nameSuccessor(CredentialsDB registry, address successor) external only(registry, Role.Admin) {
        bool isNamed = successor != address(0);
        if (isNamed && successor != successionOf[address(registry)].successor) revert NotTheSuccessor(successor);
        successionOf[address(registry)] = Succession(successor, isNamed);
        emit Succeeded(address(registry), successor);
    }

    /// @notice A registry of this factory as it is now.
    function overview(CredentialsDB registry) external view returns (Overview memory) {
        Seat[] memory staff = new Seat[](registry.staffCount());
        for (uint256 i = 0; i < staff.length; ++i) {
            Seat memory seat = staff[i];
            (seat.account, seat.role, seat.hasActed, seat.encryptionKey, seat.wrappedKeys) = registry.seatAt(i);
        }
        Settings storage settings = _settings[registry];
        return
            Overview({
                state: registry.state(),
                staff: staff,
                staffRevision: registry.staffRevision(),
                recordsOffChain: registry.recordsOffChain(),
                erasures: uint40(settings.erased.length),
                additions: _read(settings.additions),
                profile: _read(settings.profile)
            });
    }

    /// @notice A registry's logo, or nothing.
    function logoOf(CredentialsDB registry) external view returns (bytes memory) {
        return _read(_settings[registry].logo);
    }

    /// @notice `count` names of erased records, in the order of their erasure.
    function erased(
        CredentialsDB registry,
        uint256 from,
        uint256 count
    ) external view returns (bytes32[] memory names) {
        names = new bytes32[](count);
        for (uint256 i = 0; i < count; ++i) names[i] = _settings[registry].erased[from + i];
    }

    function _setProfile(CredentialsDB registry, bytes calldata profile) internal {
        _settings[registry].profile = _write(profile);
        emit SettingsChanged(address(registry));
    }

    function _write(bytes calldata value) private returns (address) {
        return value.length == 0 ? address(0) : SSTORE2.write(value);
    }

    function _readKnown(address pointer, bytes32 known) private view returns (bytes memory value) {
        value = _read(pointer);
        if (keccak256(value) != known) revert UnexpectedSettings();
    }

    function _read(address pointer) private view returns (bytes memory) {
        return pointer == address(0) ? new bytes(0) : SSTORE2.read(pointer);
    }
}
