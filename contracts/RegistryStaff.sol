// SPDX-License-Identifier: GPL-3.0-only
pragma solidity ^0.8.28;

import {ERC2771Context} from "@openzeppelin/contracts/metatx/ERC2771Context.sol";
import {LibBytes} from "solady/src/utils/LibBytes.sol";
import {Forwarder} from "./Forwarder.sol";
import {IEnrolment, IStaff} from "./lib/Interfaces.sol";
import {Roles} from "./lib/Roles.sol";
import {Role} from "./lib/Types.sol";

/// @title Who may change a registry
/// @notice A registry has up to 16 admins and clerks, and always an admin. Each can send a call, or sign it for
/// `Forwarder`.
/// @dev Verifiers and domains trust a registry by its `owner`, and anyone can be made an admin unasked. So only an
/// admin who has made a call here ever becomes the owner. While there is none, the registry's own address stands in.
abstract contract RegistryStaff is IEnrolment, IStaff, ERC2771Context {
    /// @param encryptionKey The x coordinate of the key that `wrappedKeys` is encrypted to.
    /// @param wrappedKeys The registry's private keys. The contract does not read them.
    struct Member {
        address account;
        Role role;
        bytes32 encryptionKey;
        bytes wrappedKeys;
    }

    /// @param hasActed The account has made a call to the registry in this role.
    struct Seat {
        Role role;
        bool hasActed;
        bytes32 encryptionKey;
        LibBytes.BytesStorage wrapped;
    }

    uint256 private constant MAX_STAFF = 16;
    /// @dev Room for 64 keys, encrypted. Every reader gets all seats and keys in one call, so both are capped.
    uint256 private constant MAX_HANDOVER_BYTES = 2560;

    /// @dev In the order in which they got their present roles.
    address[] private _accounts;
    mapping(address account => Seat seat) private _seats;

    /// @notice The account that may accept ownership, or the zero address. Any change of staff ends the offer.
    address public pendingOwner;
    /// @inheritdoc IEnrolment
    address public owner;
    /// @notice Counts the changes of staff and keys. A change names it, so that none rests on a list that is outdated.
    uint32 public staffRevision;

    /// @notice An account joined, left or got another role.
    event RoleChanged(address indexed account, Role role);
    /// @notice Another account stands for the registry.
    event OwnershipTransferred(address indexed previousOwner, address indexed newOwner);

    error UnexpectedRevision(uint256 given, uint256 expected);
    error InvalidMember(address account);
    error TooManyStaff();
    error LastAdmin();
    error HandoverTooLarge(uint256 length);

    modifier only(Role needed) {
        _authorise(needed);
        _;
    }

    // solhint-disable-next-line no-empty-blocks
    constructor() ERC2771Context(address(new Forwarder())) {}

    /// @notice Adds accounts to the staff, or changes their roles. Only an account itself can change its seat's keys.
    function setStaff(uint32 revision, Member[] calldata members) external only(Role.Admin) {
        _requireRevision(revision);
        _seat(_msgSender(), members);
    }

    /// @inheritdoc IStaff
    function roleOf(address account) external view returns (Role) {
        return _seats[account].role;
    }

    /// @notice How many admins and clerks there are.
    function staffCount() external view returns (uint256) {
        return _accounts.length;
    }

    /// @notice One of the staff. The longest-serving is at position 0.
    function seatAt(
        uint256 position
    ) external view returns (address account, Role role, bool hasActed, bytes32 encryptionKey, bytes memory wrapped) {
        account = _accounts[position];
        Seat storage seat = _seats[account];
        return (account, seat.role, seat.hasActed, seat.encryptionKey, LibBytes.get(seat.wrapped));
    }

    function _authorise(Role needed) internal {
        address author = _msgSender();
        if (author == owner) return;
        Seat storage seat = _seats[author];
        Roles.ensure(author, seat.role, needed);
        if (seat.hasActed) return;
        seat.hasActed = true;
        if (owner == address(this) && seat.role == Role.Admin) _setOwner(author);
    }

    function _seat(address author, Member[] calldata members) internal {
        for (uint256 i = 0; i < members.length; ++i) {
            Member calldata member = members[i];
            address account = member.account;
            if (member.role == Role.None || account == address(0) || account == address(this)) {
                revert InvalidMember(account);
            }
            Seat storage seat = _seats[account];
            // Otherwise an admin could put a key of their own in a colleague's seat, and read on after their removal.
            if (seat.role == Role.None || account == author) {
                seat.encryptionKey = member.encryptionKey;
                _store(seat.wrapped, member.wrappedKeys);
            }
            if (seat.role != member.role) _setRole(account, member.role);
        }
        if (_accounts.length > MAX_STAFF) revert TooManyStaff();
        _settle();
    }

    function _unseat(address account) internal {
        if (_seats[account].role == Role.None) revert InvalidMember(account);
        _setRole(account, Role.None);
        _settle();
    }

    /// @dev Makes an account the only one of the staff.
    function _seatAlone(address account) internal {
        while (_accounts.length > 0) _setRole(_accounts[_accounts.length - 1], Role.None);
        _setRole(account, Role.Admin);
        _seats[account].hasActed = true;
        _setOwner(account);
        _settle();
    }

    /// @param wrappedKeys For each of the staff, in their order.
    function _rewrap(bytes[] calldata wrappedKeys) internal {
        if (wrappedKeys.length != _accounts.length) revert InvalidMember(address(0));
        for (uint256 i = 0; i < wrappedKeys.length; ++i) _store(_seats[_accounts[i]].wrapped, wrappedKeys[i]);
        _settle();
    }

    function _store(LibBytes.BytesStorage storage place, bytes calldata encrypted) internal {
        if (encrypted.length > MAX_HANDOVER_BYTES) revert HandoverTooLarge(encrypted.length);
        LibBytes.setCalldata(place, encrypted);
    }

    function _requireRevision(uint32 revision) internal view {
        if (revision != staffRevision) revert UnexpectedRevision(revision, staffRevision);
    }

    function _setRole(address account, Role role) private {
        Seat storage seat = _seats[account];
        if (seat.role != Role.None) {
            uint256 place = 0;
            while (_accounts[place] != account) ++place;
            for (; place + 1 < _accounts.length; ++place) _accounts[place] = _accounts[place + 1];
            _accounts.pop();
        }
        if (role == Role.None) delete _seats[account];
        else {
            _accounts.push(account);
            (seat.role, seat.hasActed) = (role, false);
        }
        emit RoleChanged(account, role);
    }

    /// @dev Ends a change: there has to be an admin, and the owner has to be one who has acted.
    function _settle() private {
        ++staffRevision;
        delete pendingOwner;
        if (_seats[owner].role == Role.Admin && _seats[owner].hasActed) return;
        bool hasAdmin = false;
        for (uint256 i = 0; i < _accounts.length; ++i) {
            Seat storage seat = _seats[_accounts[i]];
            if (seat.role != Role.Admin) continue;
            if (seat.hasActed) return _setOwner(_accounts[i]);
            hasAdmin = true;
        }
        if (!hasAdmin) revert LastAdmin();
        if (owner != address(this)) _setOwner(address(this));
    }

    function _setOwner(address account) private {
        emit OwnershipTransferred(owner, account);
        owner = account;
    }
}
