// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {ECDSA} from "solady/src/utils/ECDSA.sol";
import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";
import {SafeTransferLib} from "solady/src/utils/SafeTransferLib.sol";
import {SSTORE2} from "solady/src/utils/SSTORE2.sol";
import {IEnrolment} from "./lib/Interfaces.sol";
import {Roles} from "./lib/Roles.sol";
import {Entry, FIELD_ORDER, Role} from "./lib/Types.sol";

/// @title The enroller that turns an issuer's invitation into a holder's credential
/// @notice One contract serves every registry that names it. An invitation fixes the claims and the expiry, and whoever
/// has its link's key chooses the holder, once. The contract keeps no funds: they go straight to the links' keys.
contract Invitations {
    /// @notice Invitations as a registry's staff send them.
    /// @param firstNumber The number of invitations that the registry had when these were made.
    /// @param keyIndex The registry's present key. The invitations end when the registry starts another.
    /// @param deadline The last second at which they can be redeemed.
    /// @param maxRecord The longest record that redeeming one of them may store, or 0 if records are off the chain.
    /// @param heads For each, the address of its link's key (20 bytes) and the commitment to its terms (32).
    /// @param contents What issuer and links can decrypt. The contract stores it and does not read it.
    struct Batch {
        uint32 firstNumber;
        uint8 keyIndex;
        uint40 deadline;
        uint16 maxRecord;
        bytes heads;
        bytes contents;
    }

    /// @notice A batch, and what became of each of its invitations.
    /// @param outcomes `OPEN`, `WITHDRAWN`, `SUPERSEDED`, or `REDEEMED` plus the index of the entry.
    struct BatchState {
        Batch batch;
        uint40[] outcomes;
    }

    /// @dev One slot. The code at `data` is the batch's heads, then its contents.
    struct StoredBatch {
        address data;
        uint32 firstNumber;
        uint8 keyIndex;
        uint40 deadline;
        uint16 maxRecord;
    }

    struct List {
        uint32 count;
        StoredBatch[] batches;
        uint40[2 ** 32] outcomes;
    }

    uint40 private constant OPEN = 0;
    /// @dev Closed by the staff's decision, which a later run of the roster respects.
    uint40 private constant WITHDRAWN = 1;
    /// @dev Closed because something else took its place, or because its row left the roster.
    uint40 private constant SUPERSEDED = 2;
    uint40 private constant REDEEMED = 3;

    uint256 private constant HEAD_BYTES = 20 + 32;
    /// @dev A record starts with its kind and its note's length, and the note with the masked commitment.
    uint256 private constant COMMITMENT_START = 2;
    uint256 private constant COMMITMENT_END = COMMITMENT_START + 32;
    bytes32 private constant REDEEM_DOMAIN = keccak256("zkcred/redeem/2");

    /// @notice Names the verification key of the circuit for redeeming, so that a client can tell which keys it needs.
    bytes32 public immutable KEY_HASH;
    address private immutable VERIFIER;
    bytes32 private immutable SELECTOR;
    uint256 private immutable PROOF_WORDS;

    mapping(IEnrolment registry => List list) private _lists;

    /// @notice Invitations were made.
    event Invited(address indexed registry, uint256 indexed firstNumber, uint256 count);
    /// @notice An invitation was closed without being redeemed.
    event Withdrawn(address indexed registry, uint256 indexed number);
    /// @notice An invitation became an entry.
    event Redeemed(address indexed registry, uint256 indexed number, uint256 index);
    /// @notice Keys were topped up.
    event Funded(address indexed payer, uint256 amount);

    error NoVerifier(address verifier);
    error MalformedBatch();
    error UnexpectedNumber(uint256 given, uint256 expected);
    error UnexpectedKey(uint256 given, uint256 expected);
    error NoSuchInvitation(uint256 number);
    error NotOpen(uint256 number);
    error PastDeadline(uint256 deadline);
    error WrongRecordLength(uint256 length);
    error WrongSigner();
    error InvalidProof();

    modifier onlyStaffOf(IEnrolment registry) {
        Roles.check(registry, Roles.author(registry), Role.Clerk);
        _;
    }

    /// @param selector That of the verifier's `verifyProof`, whose arguments are `proofWords` words and the signals.
    constructor(address verifier, bytes4 selector, uint256 proofWords, bytes32 keyHash) {
        if (verifier.code.length == 0) revert NoVerifier(verifier);
        (VERIFIER, SELECTOR, PROOF_WORDS, KEY_HASH) = (verifier, selector, proofWords, keyHash);
    }

    /// @notice Makes invitations, and shares the value of the call equally among their links' keys.
    /// @param replaced Open invitations that these take the place of. If one has been redeemed, nothing happens.
    function invite(
        IEnrolment registry,
        Batch calldata batch,
        uint256[] calldata replaced
    ) external payable onlyStaffOf(registry) {
        List storage list = _lists[registry];
        uint256 count = batch.heads.length / HEAD_BYTES;
        if (count == 0 || batch.heads.length % HEAD_BYTES != 0) revert MalformedBatch();
        if (batch.firstNumber != list.count) revert UnexpectedNumber(batch.firstNumber, list.count);
        // With a later key, someone could leave invitations behind that open after their removal.
        uint256 keyIndex = registry.keyCount() - 1;
        if (batch.keyIndex != keyIndex) revert UnexpectedKey(batch.keyIndex, keyIndex);

        _close(registry, replaced, SUPERSEDED);
        address data = SSTORE2.write(bytes.concat(batch.heads, batch.contents));
        list.batches.push(StoredBatch(data, batch.firstNumber, batch.keyIndex, batch.deadline, batch.maxRecord));
        list.count = SafeCastLib.toUint32(batch.firstNumber + count);
        emit Invited(address(registry), batch.firstNumber, count);

        uint256 paid = 0;
        for (uint256 i = 0; i < count; ++i) {
            paid += _pay(address(bytes20(batch.heads[i * HEAD_BYTES:])), msg.value / count);
        }
        _refund(msg.value - paid);
    }

    /// @notice Closes open invitations. If one has been redeemed, nothing happens.
    /// @param superseded Whether a roster may invite their rows again.
    function withdraw(IEnrolment registry, uint256[] calldata numbers, bool superseded) external onlyStaffOf(registry) {
        _close(registry, numbers, superseded ? SUPERSEDED : WITHDRAWN);
    }

    /// @notice Sends each key its amount out of the value of the call, and returns the rest. Anyone may.
    function fund(address[] calldata keys, uint256[] calldata amounts) external payable {
        if (keys.length != amounts.length) revert MalformedBatch();
        uint256 paid = 0;
        for (uint256 i = 0; i < keys.length; ++i) paid += _pay(keys[i], amounts[i]);
        emit Funded(msg.sender, paid);
        _refund(msg.value - paid);
    }

    /// @notice Appends the entry that an invitation's link signed for. Any account may send it.
    /// @param entry Where records are off the chain, all that follows the masked commitment is given as its hash.
    /// @param signature By the link's key, over everything that the entry consists of.
    /// @param proof Shows that the leaf has the invitation's claims and expiry, and that the record's note has the
    /// leaf's holder.
    function redeem(
        IEnrolment registry,
        uint256 number,
        Entry calldata entry,
        bytes calldata signature,
        uint256[] calldata proof
    ) external returns (uint256 index) {
        List storage list = _lists[registry];
        StoredBatch memory batch = list.batches[_find(list, number)];
        if (list.outcomes[number] != OPEN) revert NotOpen(number);
        // solhint-disable-next-line not-rely-on-time
        if (block.timestamp > batch.deadline) revert PastDeadline(batch.deadline);
        uint256 length = entry.record.length;
        bool isWhole = batch.maxRecord != 0;
        if (isWhole ? length < COMMITMENT_END || length > batch.maxRecord : length != COMMITMENT_END + 32) {
            revert WrongRecordLength(length);
        }

        (address key, uint256 terms) = _head(batch, number);
        bytes32 digest = keccak256(abi.encode(REDEEM_DOMAIN, block.chainid, this, registry, number, entry));
        if (ECDSA.recoverCalldata(digest, signature) != key) revert WrongSigner();
        bytes32 rest = isWhole ? keccak256(entry.record[COMMITMENT_END:]) : bytes32(entry.record[COMMITMENT_END:]);
        if (!_holds(entry, terms, uint256(rest) >> 8, proof)) revert InvalidProof();

        Entry[] memory entries = new Entry[](1);
        entries[0] = entry;
        // The record's name: its kind, and a hash that covers the commitment which the proof vouches for.
        if (!isWhole) entries[0].record = bytes.concat(entry.record[0], bytes31(keccak256(entry.record)));
        // A registry does not call back. Another contract in its place could spoil only its own list.
        index = registry.enrol(batch.keyIndex, entries);
        list.outcomes[number] = SafeCastLib.toUint40(REDEEMED + index);
        emit Redeemed(address(registry), number, index);
    }

    /// @notice How many invitations a registry has had, and in how many batches.
    function counts(IEnrolment registry) external view returns (uint256 invitations, uint256 batchCount) {
        return (_lists[registry].count, _lists[registry].batches.length);
    }

    /// @notice `count` batches of a registry, in the order in which they were made.
    function batches(IEnrolment registry, uint256 from, uint256 count) external view returns (BatchState[] memory all) {
        all = new BatchState[](count);
        for (uint256 i = 0; i < count; ++i) all[i] = _read(_lists[registry], from + i);
    }

    /// @notice The batch that has an invitation.
    function batchOf(IEnrolment registry, uint256 number) external view returns (BatchState memory) {
        return _read(_lists[registry], _find(_lists[registry], number));
    }

    function _close(IEnrolment registry, uint256[] calldata numbers, uint40 outcome) private {
        List storage list = _lists[registry];
        for (uint256 i = 0; i < numbers.length; ++i) {
            uint256 number = numbers[i];
            if (number >= list.count) revert NoSuchInvitation(number);
            if (list.outcomes[number] != OPEN) revert NotOpen(number);
            list.outcomes[number] = outcome;
            emit Withdrawn(address(registry), number);
        }
    }

    /// @dev Whoever has a link can give its key code (EIP-7702). That code gets no gas, and cannot stop the others.
    function _pay(address key, uint256 amount) private returns (uint256 paid) {
        return amount > 0 && SafeTransferLib.trySafeTransferETH(key, amount, 0) ? amount : 0;
    }

    function _refund(uint256 amount) private {
        if (amount > 0) SafeTransferLib.safeTransferETH(msg.sender, amount);
    }

    /// @dev The public signals are those of circuits/RedeemInvitation.circom, in its order.
    function _holds(
        Entry calldata entry,
        uint256 terms,
        uint256 context,
        uint256[] calldata proof
    ) private view returns (bool) {
        uint256 masked = uint256(bytes32(entry.record[COMMITMENT_START:COMMITMENT_END]));
        if (masked >= FIELD_ORDER || proof.length != PROOF_WORDS) return false;
        bytes memory input = abi.encodePacked(bytes4(SELECTOR), proof, entry.leaf, terms, context, masked);
        (bool success, bytes memory result) = VERIFIER.staticcall(input);
        return success && result.length == 32 && uint256(bytes32(result)) == 1;
    }

    function _head(StoredBatch memory batch, uint256 number) private view returns (address key, uint256 terms) {
        uint256 start = (number - batch.firstNumber) * HEAD_BYTES;
        key = address(bytes20(SSTORE2.read(batch.data, start, start + 20)));
        terms = uint256(bytes32(SSTORE2.read(batch.data, start + 20, start + HEAD_BYTES)));
    }

    /// @dev The position of the batch that has an invitation.
    function _find(List storage list, uint256 number) private view returns (uint256 low) {
        if (number >= list.count) revert NoSuchInvitation(number);
        uint256 high = list.batches.length - 1;
        while (low < high) {
            uint256 middle = (low + high + 1) / 2;
            if (list.batches[middle].firstNumber <= number) low = middle;
            else high = middle - 1;
        }
    }

    function _read(List storage list, uint256 position) private view returns (BatchState memory state) {
        StoredBatch memory stored = list.batches[position];
        uint256 end = position + 1 < list.batches.length ? list.batches[position + 1].firstNumber : list.count;
        state.outcomes = new uint40[](end - stored.firstNumber);
        for (uint256 i = 0; i < state.outcomes.length; ++i) state.outcomes[i] = list.outcomes[stored.firstNumber + i];
        uint256 split = state.outcomes.length * HEAD_BYTES;
        state.batch = Batch({
            firstNumber: stored.firstNumber,
            keyIndex: stored.keyIndex,
            deadline: stored.deadline,
            maxRecord: stored.maxRecord,
            heads: SSTORE2.read(stored.data, 0, split),
            contents: SSTORE2.read(stored.data, split)
        });
    }
}
