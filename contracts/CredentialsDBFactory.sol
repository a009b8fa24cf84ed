// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {ERC2771Context} from "@openzeppelin/contracts/metatx/ERC2771Context.sol";
import {Clones} from "@openzeppelin/contracts/proxy/Clones.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {CircuitSet} from "./CircuitSet.sol";
import {CredentialsDB} from "./CredentialsDB.sol";
import {IPoseidon} from "./lib/IPoseidon.sol";
import {Roles} from "./lib/Roles.sol";
import {Role} from "./lib/Types.sol";
import {RegistrySettings} from "./RegistrySettings.sol";
import {RegistryStaff} from "./RegistryStaff.sol";

/// @title Creates and lists registries
/// @notice Anyone may create a registry. Being listed vouches for a registry's code and keys, not for its staff.
contract CredentialsDBFactory is RegistrySettings {
    struct Listing {
        address registry;
        address owner;
        address pendingOwner;
    }

    /// @param handover What the first key passes on from the predecessor, encrypted, or nothing.
    /// @param staff Seated as by `setStaff`. The caller is an admin already.
    /// @param predecessor A registry that the caller is an admin of and that this one is to succeed, or 0.
    struct Setup {
        bool recordsOffChain;
        bytes handover;
        RegistryStaff.Member[] staff;
        bytes profile;
        CredentialsDB predecessor;
    }

    /// @notice The code that every registry of this factory runs.
    CredentialsDB public immutable IMPLEMENTATION;

    /// @notice Whether this factory created an address.
    mapping(address registry => bool created) public isRegistry;
    CredentialsDB[] private _registries;

    /// @notice A registry was created.
    event RegistryCreated(address indexed registry, address indexed owner);

    constructor(IPoseidon hasher, CircuitSet circuits) ERC2771Context(address(0)) {
        IMPLEMENTATION = new CredentialsDB(hasher, circuits);
    }

    /// @notice Creates a registry whose one admin is the caller, with its records on the chain.
    /// @dev Its address depends on the caller and every argument, so not even a reorganisation can put another
    /// registry at an address that has been given out.
    /// @param depth The registry will hold 2^depth credentials.
    function create(
        string calldata schemaJson,
        uint8 depth,
        bytes32 publicKey,
        bytes16 salt
    ) public returns (CredentialsDB registry) {
        address author = _msgSender();
        bytes32 seed = keccak256(abi.encode(author, _msgData()));
        registry = CredentialsDB(Clones.cloneDeterministic(address(IMPLEMENTATION), seed));
        isRegistry[address(registry)] = true;
        _registries.push(registry);
        emit RegistryCreated(address(registry), author);
        registry.initialize(author, schemaJson, depth, publicKey, salt);
    }

    /// @notice As `create`, with staff, a profile, and the choice of where records are kept.
    function createWith(
        string calldata schemaJson,
        uint8 depth,
        bytes32 publicKey,
        bytes16 salt,
        Setup calldata setup
    ) external returns (CredentialsDB registry) {
        registry = create(schemaJson, depth, publicKey, salt);
        registry.configure(setup.recordsOffChain, setup.handover, setup.staff);
        if (setup.profile.length > 0) _setProfile(registry, setup.profile);
        if (address(setup.predecessor) == address(0)) return registry;
        Roles.check(setup.predecessor, _msgSender(), Role.Admin);
        successionOf[address(setup.predecessor)] = Succession(address(registry), false);
    }

    /// @notice How many registries this factory has created.
    function count() external view returns (uint256) {
        return _registries.length;
    }

    /// @notice Up to `limit` registries in the order of their creation, with their present owners.
    function list(uint256 from, uint256 limit) external view returns (Listing[] memory page) {
        page = new Listing[](_pageLength(from, limit));
        for (uint256 i = 0; i < page.length; ++i) {
            CredentialsDB registry = _registries[from + i];
            page[i] = Listing(address(registry), registry.owner(), registry.pendingOwner());
        }
    }

    /// @notice An account's role in each registry that `list` gives.
    function rolesOf(address account, uint256 from, uint256 limit) external view returns (Role[] memory roles) {
        roles = new Role[](_pageLength(from, limit));
        for (uint256 i = 0; i < roles.length; ++i) roles[i] = _registries[from + i].roleOf(account);
    }

    /// @notice The forwarder that the factory and its registries share.
    function trustedForwarder() public view override returns (address) {
        return IMPLEMENTATION.trustedForwarder();
    }

    function _pageLength(uint256 from, uint256 limit) private view returns (uint256) {
        return Math.min(limit, Math.saturatingSub(_registries.length, from));
    }
}
