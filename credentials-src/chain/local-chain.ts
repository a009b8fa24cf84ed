/** The chain id of Hardhat and Anvil. */
export const LOCAL_CHAIN_ID = 31337;

/** Where they listen unless told otherwise. */
export const LOCAL_RPC_URL = "http://127.0.0.1:8545";
