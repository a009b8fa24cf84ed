// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {CredentialsDB} from "./CredentialsDB.sol";
import {RootHistory} from "./lib/Types.sol";

/// @title All that a verifier needs of the chain, from one block and in one call
/// @notice It is never deployed. A verifier runs its creation code with `eth_call`, beside any deployment.
contract RootScan {
    struct Root {
        CredentialsDB registry;
        uint256 root;
        bool hasHistory;
    }

    /// @param history Up to version 2, a registry has only the status and the height.
    struct Finding {
        address owner;
        RootHistory history;
    }

    /// @dev In place of code it returns `(uint256 number, uint256 timestamp, Finding[] findings)`.
    constructor(Root[] memory roots) {
        Finding[] memory findings = new Finding[](roots.length);
        for (uint256 i = 0; i < roots.length; ++i) {
            (CredentialsDB registry, Finding memory found) = (roots[i].registry, findings[i]);
            if (roots[i].hasHistory) found.history = registry.rootHistory(roots[i].root);
            else (found.history.status, found.history.height) = registry.rootStatus(roots[i].root);
            found.owner = registry.owner();
        }
        bytes memory answer = abi.encode(block.number, block.timestamp, findings);
        // solhint-disable-next-line no-inline-assembly
        assembly ("memory-safe") {
            return(add(answer, 32), mload(answer))
        }
    }
}
