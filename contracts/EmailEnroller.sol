// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {Create2} from "@openzeppelin/contracts/utils/Create2.sol";
import {Checkpoints} from "@openzeppelin/contracts/utils/structs/Checkpoints.sol";
import {LibBytes} from "solady/src/utils/LibBytes.sol";
import {SSTORE2} from "solady/src/utils/SSTORE2.sol";
import {IEnrolment} from "./lib/Interfaces.sol";
import {Roles} from "./lib/Roles.sol";
import {Entry, Role} from "./lib/Types.sol";

/// @title The enroller that turns a DKIM-signed mail into a credential
/// @notice It serves one registry, whose only claim is the domain. The registry's admins pin the domain's keys, and
/// nothing here can check them against the DNS. It has no immutables, so a client knows it by the hash of its code.
contract EmailEnroller {
    using Checkpoints for Checkpoints.Trace224;

    /// @param lifetimeDays A credential ends this many days after the end of its code's day.
    /// @param oncePerAddress An address has one unexpired credential at a time. That takes a public tag for each
    /// address, against which anyone can test a guess.
    /// @param keyHash Names the circuit's verification key, so that a client can tell which keys it needs.
    /// @param domain In lower-case ASCII.
    struct Terms {
        IEnrolment registry;
        uint16 lifetimeDays;
        bool oncePerAddress;
        bytes32 keyHash;
        string domain;
    }

    /// @param modulus That of an RSA key with the exponent 65537, big-endian.
    struct DkimKey {
        string selector;
        bytes modulus;
    }

    /// @param data The contract whose code is the encoded `DkimKey`.
    struct StoredKey {
        address data;
        bool retired;
    }

    /// @notice What a proof says of a mail.
    /// @param period That of the mail's code: a day, counted from 1970.
    /// @param key The number of the DKIM key that signed it.
    /// @param nullifier Follows from the mail and the holder's secret.
    /// @param addressTag 0 unless the terms are `oncePerAddress`.
    struct Grounds {
        uint32 period;
        uint256 key;
        uint256 nullifier;
        uint256 addressTag;
    }

    uint256 private constant WORD_BYTES = 31;
    uint256 private constant DOMAIN_BYTES = 4 * WORD_BYTES;
    uint256 private constant MODULUS_BYTES = 9 * WORD_BYTES;
    /// @dev Every reader gets all keys in one call.
    uint256 private constant MAX_KEYS = 256;
    uint256 private constant MAX_SELECTOR_BYTES = 128;
    uint256 private constant MAX_RECORD_BYTES = 256;
    // solhint-disable-next-line gas-small-strings
    bytes4 private constant VERIFY = bytes4(keccak256("verifyProof(uint256[2],uint256[2][2],uint256[2],uint256[21])"));

    /// @notice The contract that checks proofs of circuits/EnrolByEmail.circom.
    address public verifier;
    /// @notice Whether a mail has been used.
    mapping(uint256 nullifier => bool used) public isUsed;
    /// @notice Under `oncePerAddress`, the expiry of the credential that an address has.
    mapping(uint256 addressTag => uint256 expiry) public enrolledUntil;

    Terms private _terms;
    StoredKey[] private _keys;
    /// @dev By period, the randomness in its codes. Without it, a person who is about to lose their mailbox could
    /// send the mails for years of renewals.
    Checkpoints.Trace224 private _seeds;

    /// @notice A mail became an entry.
    event Enrolled(uint256 indexed nullifier, uint256 indexed key, uint256 index);
    /// @notice An admin pinned keys, retired keys, or set the lifetime.
    event Changed();

    error InvalidTerms();
    error InvalidKey();
    error TooManyKeys();
    error KeyNotPinned(uint256 key);
    error NotPresentPeriod(uint256 period);
    error MailUsed();
    error AddressEnrolled(uint256 until);
    error RecordTooLong(uint256 length);
    error InvalidProof();

    modifier onlyAdmin() {
        Roles.check(_terms.registry, Roles.author(_terms.registry), Role.Admin);
        _;
    }

    /// @param verifierCode The creation code of the circuit's Groth16 verifier.
    constructor(Terms memory initial, DkimKey[] memory keys, bytes memory verifierCode) {
        uint256 length = bytes(initial.domain).length;
        if (length == 0 || length > DOMAIN_BYTES || initial.lifetimeDays == 0) revert InvalidTerms();
        _terms = initial;
        verifier = Create2.deploy(0, 0, verifierCode);
        _pin(keys);
    }

    /// @notice Pins keys and retires others. Credentials that a retired key has led to stay valid until they expire.
    function changeKeys(DkimKey[] calldata pinned, uint256[] calldata retired) external onlyAdmin {
        for (uint256 i = 0; i < retired.length; ++i) _pinnedKey(retired[i]).retired = true;
        _pin(pinned);
        emit Changed();
    }

    /// @notice Sets how long credentials last from now on.
    function setLifetime(uint16 lifetimeDays) external onlyAdmin {
        if (lifetimeDays == 0) revert InvalidTerms();
        _terms.lifetimeDays = lifetimeDays;
        emit Changed();
    }

    /// @notice Appends the entry that a proof was made for. Any account may send it, and none can change it.
    function enrol(
        Grounds calldata grounds,
        Entry calldata entry,
        uint256[8] calldata proof
    ) external returns (uint256 index) {
        // solhint-disable-next-line not-rely-on-time
        uint32 today = uint32(block.timestamp / 1 days);
        // A code holds through the day after its own. Tomorrow's is taken too, since a block can be behind the clock.
        if (grounds.period + 1 < today || grounds.period > today + 1) revert NotPresentPeriod(grounds.period);
        if (isUsed[grounds.nullifier]) revert MailUsed();
        if (entry.record.length > MAX_RECORD_BYTES) revert RecordTooLong(entry.record.length);
        uint256 expiry = (uint256(grounds.period) + 1 + _terms.lifetimeDays) * 1 days;
        if (!_holds(grounds, entry, expiry, proof)) revert InvalidProof();

        isUsed[grounds.nullifier] = true;
        if (_terms.oncePerAddress) {
            uint256 until = enrolledUntil[grounds.addressTag];
            // solhint-disable-next-line not-rely-on-time
            if (block.timestamp <= until) revert AddressEnrolled(until);
            enrolledUntil[grounds.addressTag] = expiry;
        }
        _reseed(today + 1);

        Entry[] memory entries = new Entry[](1);
        entries[0] = entry;
        index = _terms.registry.enrol(_terms.registry.keyCount() - 1, entries);
        emit Enrolled(grounds.nullifier, grounds.key, index);
    }

    /// @notice What holders and verifiers need to know of this enroller.
    function terms() external view returns (Terms memory) {
        return _terms;
    }

    /// @notice Every key that was ever pinned, by its number.
    function dkimKeys() external view returns (DkimKey[] memory keys, bool[] memory retired) {
        (keys, retired) = (new DkimKey[](_keys.length), new bool[](_keys.length));
        for (uint256 i = 0; i < keys.length; ++i) (keys[i], retired[i]) = (_read(_keys[i]), _keys[i].retired);
    }

    /// @notice What the codes of `count` periods are made from, going back from `period`.
    function occasions(uint32 period, uint32 count) external view returns (uint256[] memory list) {
        list = new uint256[](count);
        for (uint32 i = 0; i < count; ++i) list[i] = _occasion(period - i);
    }

    function _pin(DkimKey[] memory keys) private {
        if (_keys.length + keys.length > MAX_KEYS) revert TooManyKeys();
        for (uint256 i = 0; i < keys.length; ++i) {
            bytes memory modulus = keys[i].modulus;
            // 1,024 to 2,048 bits.
            if (modulus.length < 128 || modulus.length > 256) revert InvalidKey();
            if (uint8(modulus[0]) < (modulus.length == 128 ? 0x80 : 1)) revert InvalidKey();
            if (bytes(keys[i].selector).length > MAX_SELECTOR_BYTES) revert InvalidKey();
            _keys.push(StoredKey(SSTORE2.write(abi.encode(keys[i])), false));
        }
    }

    /// @dev The first enrolment of a day decides the codes from the next day on.
    function _reseed(uint32 tomorrow) private {
        (, uint32 latest, uint224 seed) = _seeds.latestCheckpoint();
        if (latest == tomorrow) return;
        bytes32 fresh = keccak256(abi.encode(seed, block.prevrandao, blockhash(block.number - 1)));
        _seeds.push(tomorrow, uint224(uint256(fresh)));
    }

    /// @dev The public signals are those of circuits/EnrolByEmail.circom, in its order. The verifier refuses any that
    /// is outside the field, so a nullifier has one spelling.
    function _holds(
        Grounds calldata grounds,
        Entry calldata entry,
        uint256 expiry,
        uint256[8] calldata proof
    ) private view returns (bool) {
        bytes memory domain = bytes(_terms.domain);
        bytes memory modulus = _read(_pinnedKey(grounds.key)).modulus;
        uint256[8] memory signals = [
            entry.leaf,
            _toField(abi.encodePacked(entry.tag, entry.record)),
            _occasion(grounds.period),
            grounds.nullifier,
            _terms.oncePerAddress ? _toField(abi.encode(block.chainid, this)) : 0,
            grounds.addressTag,
            _toField(domain) + 1,
            expiry
        ];
        uint256[] memory words = _toWords(
            bytes.concat(domain, new bytes(DOMAIN_BYTES - domain.length + MODULUS_BYTES - modulus.length), modulus)
        );
        (bool success, bytes memory result) = verifier.staticcall(abi.encodePacked(VERIFY, proof, signals, words));
        return success && result.length == 32 && uint256(bytes32(result)) == 1;
    }

    function _occasion(uint32 period) private view returns (uint256) {
        return _toField(abi.encode(block.chainid, this, period, _seeds.upperLookupRecent(period)));
    }

    function _pinnedKey(uint256 number) private view returns (StoredKey storage) {
        if (number >= _keys.length || _keys[number].retired) revert KeyNotPinned(number);
        return _keys[number];
    }

    function _read(StoredKey storage key) private view returns (DkimKey memory) {
        return abi.decode(SSTORE2.read(key.data), (DkimKey));
    }

    function _toField(bytes memory data) private pure returns (uint256) {
        return uint256(keccak256(data)) >> 8;
    }

    function _toWords(bytes memory data) private pure returns (uint256[] memory words) {
        words = new uint256[](data.length / WORD_BYTES);
        for (uint256 i = 0; i < words.length; ++i) words[i] = uint256(LibBytes.load(data, i * WORD_BYTES)) >> 8;
    }
}
