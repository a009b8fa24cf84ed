// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {CredentialGate} from "../../../contracts/CredentialGate.sol";
import {Revealed} from "../../../contracts/lib/Revealed.sol";
import {Presentation} from "../../../contracts/lib/Types.sol";

/// @title Exposes what a contract inherits from `CredentialGate`, and the accessors of `Revealed`
contract GateHarness is CredentialGate {
    constructor(Policy memory initial) CredentialGate(initial) {}

    function admit(Presentation calldata presentation) external {
        _admit(presentation);
    }

    function admitFor(Presentation calldata presentation, address recipient, bytes32 action) external {
        _admit(presentation, recipient, action);
    }

    function revealed(Presentation calldata shown, uint256 query, uint256 claim) external view returns (Revealed) {
        return _revealed(shown, query, claim);
    }

    function isAbsent(Revealed value) external pure returns (bool) {
        return value.isAbsent();
    }

    function isText(Revealed value, string calldata text) external pure returns (bool) {
        return value.isText(text);
    }

    function toInt(Revealed value) external pure returns (int64) {
        return value.toInt();
    }

    function toTimestamp(Revealed value) external pure returns (int256) {
        return value.toTimestamp();
    }

    function toBool(Revealed value) external pure returns (bool) {
        return value.toBool();
    }

    function toAddress(Revealed value) external pure returns (address) {
        return value.toAddress();
    }
}
