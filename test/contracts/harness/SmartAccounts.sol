// SPDX-License-Identifier: GPL-3.0-only
// solhint-disable one-contract-per-file, avoid-low-level-calls
pragma solidity ^0.8.28;

/// @notice An account that anyone may operate, in the manner of ERC-4337 or of a Safe.
contract SmartAccount {
    event ExecutionSuccess(bytes32 indexed hash);
    event ExecutionFailure(bytes32 indexed hash);

    error CallFailed();

    function execute(address to, uint256 value, bytes calldata data) external {
        (bool success, ) = to.call{value: value}(data);
        if (!success) revert CallFailed();
    }

    /// @notice As a Safe does, it succeeds whatever becomes of the call.
    function execTransaction(address to, uint256 value, bytes calldata data, uint256 callGas) external {
        (bool success, ) = to.call{value: value, gas: callGas}(data);
        if (success) emit ExecutionSuccess(keccak256(data));
        else emit ExecutionFailure(keccak256(data));
    }
}

/// @notice Runs a bundle of operations, and succeeds whatever becomes of them.
contract EntryPoint {
    struct Operation {
        address sender;
        bytes callData;
        uint256 callGas;
    }

    event UserOperationEvent(bytes32 indexed hash, address indexed sender, bool success);

    function handleOps(Operation[] calldata operations) external {
        for (uint256 i = 0; i < operations.length; ++i) {
            Operation calldata operation = operations[i];
            (bool success, ) = operation.sender.call{gas: operation.callGas}(operation.callData);
            emit UserOperationEvent(keccak256(operation.callData), operation.sender, success);
        }
    }
}
