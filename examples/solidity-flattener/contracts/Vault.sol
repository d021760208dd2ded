// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

import "./lib/Owned.sol";
import {Fees} from "./lib/Fees.sol";

contract Vault is Owned {
    uint256 public balance;

    function withdraw(uint256 amount) external onlyOwner {
        balance -= Fees.added(amount);
    }
}
