// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {Presentations} from "./lib/Presentations.sol";
import {Presentation, Request, Verdict} from "./lib/Types.sol";

/// @title The on-chain check of a presentation, for callers that are not contracts
/// @notice A contract inherits `CredentialGate` instead.
contract PresentationVerifier {
    /// @notice Checks proofs, roots, time and context. Only `Verdict.Valid` accepts.
    function verify(Request calldata request, Presentation calldata presentation) external view returns (Verdict) {
        return Presentations.verify(request, presentation);
    }
}
