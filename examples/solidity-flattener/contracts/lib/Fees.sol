// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import "./Errors.sol";

/* The fee is 1 ‰. Nobody needs to
import "./Nothing.sol"; for that. */
library Fees {
    function added(uint256 amount) internal pure returns (uint256) {
        if (amount < 1000) revert TooSmall();
        return amount + amount / 1000;
    }
}
