// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {CredentialsDB} from "./CredentialsDB.sol";

/// @title The keys and tags of many registries in one call
/// @notice It is never deployed. A holder runs its creation code with `eth_call`, so it works beside every deployment.
/// The answer comes as an error, because what a constructor returns is limited to the size of a contract.
contract RegistryScan {
    struct Key {
        bytes32 publicKey;
        uint40 firstIndex;
    }

    /// @param isWhole False for a registry that is too large or too costly to be read along with others.
    struct Summary {
        bool isWhole;
        Key[] keys;
        bytes tags;
    }

    uint256 private constant MAX_ENTRIES = 2048;
    /// @dev What one call to a registry may use. The handovers in a registry of version 1 have no limit.
    uint256 private constant GAS_PER_CALL = 500_000;

    error Scanned(Summary[] summaries);
    error TooManyRegistries();

    constructor(CredentialsDB[] memory registries) {
        Summary[] memory summaries = new Summary[](registries.length);
        for (uint256 i = 0; i < registries.length; ++i) {
            if (gasleft() < 3 * GAS_PER_CALL) revert TooManyRegistries();
            _summarise(registries[i], summaries[i]);
        }
        revert Scanned(summaries);
    }

    function _summarise(CredentialsDB registry, Summary memory summary) private view {
        if (address(registry).code.length == 0) return;
        try registry.state{gas: GAS_PER_CALL}() returns (CredentialsDB.State memory state) {
            if (state.size > MAX_ENTRIES) return;
            summary.keys = new Key[](state.keys.length);
            for (uint256 i = 0; i < state.keys.length; ++i) {
                summary.keys[i] = Key(state.keys[i].publicKey, state.keys[i].firstIndex);
            }
            try registry.tags{gas: GAS_PER_CALL}(0, state.size) returns (bytes memory tags) {
                (summary.isWhole, summary.tags) = (true, tags);
            } catch {
                return;
            }
        } catch {
            return;
        }
    }
}
