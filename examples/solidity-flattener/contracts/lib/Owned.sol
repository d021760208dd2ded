// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import "./Errors.sol";

abstract contract Owned {
    address private owner = msg.sender;

    modifier onlyOwner() {
        if (msg.sender != owner) revert NotOwner();
        _;
    }
}
