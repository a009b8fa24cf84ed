// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {ERC2771Forwarder} from "@openzeppelin/contracts/metatx/ERC2771Forwarder.sol";

/// @title Lets any account send, and pay for, a call that one of a registry's staff has signed
/// @notice The signature covers the chain, this contract, the callee, the call, a deadline and the signer's nonce.
contract Forwarder is ERC2771Forwarder("zk-credentials-db") {
    /// @dev `Invitations` serves many registries and takes each one's own forwarder, so it has no one answer to give.
    /// The question only protects a forwarder's own funds and rights, and this one has none.
    function _isTrustedByTarget(address target) internal view override returns (bool) {
        return target.code.length > 0;
    }
}
