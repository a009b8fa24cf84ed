// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {Clones} from "@openzeppelin/contracts/proxy/Clones.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {CircuitSet} from "./CircuitSet.sol";
import {CredentialsDB} from "./CredentialsDB.sol";
import {IPoseidon} from "./lib/IPoseidon.sol";

/// @title Creates and lists registries
/// @notice Anyone may create a registry. Being listed vouches for a registry's code and keys, not for its owner.
contract CredentialsDBFactory {
    struct Listing {
        address registry;
        address owner;
        address pendingOwner;
    }

    /// @notice The code that every registry of this factory runs.
    CredentialsDB public immutable IMPLEMENTATION;

    /// @notice Whether this factory created an address.
    mapping(address registry => bool created) public isRegistry;
    CredentialsDB[] private _registries;

    /// @notice A registry was created.
    event RegistryCreated(address indexed registry, address indexed owner);

    constructor(IPoseidon hasher, CircuitSet circuits) {
        IMPLEMENTATION = new CredentialsDB(hasher, circuits);
    }

    /// @notice Creates a registry that the caller owns.
    /// @dev Its address depends on the caller and every argument, so not even a reorganisation can put another
    /// registry at an address that has been given out.
    /// @param depth The registry will hold 2^depth credentials.
    function create(
        string calldata schemaJson,
        uint8 depth,
        bytes32 publicKey,
        bytes16 salt
    ) external returns (CredentialsDB registry) {
        bytes32 seed = keccak256(abi.encode(msg.sender, schemaJson, depth, publicKey, salt));
        registry = CredentialsDB(Clones.cloneDeterministic(address(IMPLEMENTATION), seed));
        isRegistry[address(registry)] = true;
        _registries.push(registry);
        emit RegistryCreated(address(registry), msg.sender);
        registry.initialize(msg.sender, schemaJson, depth, publicKey, salt);
    }

    /// @notice How many registries this factory has created.
    function count() external view returns (uint256) {
        return _registries.length;
    }

    /// @notice Up to `limit` registries in the order of their creation, with their present owners.
    function list(uint256 from, uint256 limit) external view returns (Listing[] memory page) {
        page = new Listing[](Math.min(limit, Math.saturatingSub(_registries.length, from)));
        for (uint256 i = 0; i < page.length; ++i) {
            CredentialsDB registry = _registries[from + i];
            page[i] = Listing(address(registry), registry.owner(), registry.pendingOwner());
        }
    }
}
