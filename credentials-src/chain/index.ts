/** The node and the wallet: connecting, reading and sending. */
export { detailsOf } from "./causes.ts";
export { connect, latestBlock, offlineError, type Connection, type ConnectOptions } from "./connection.ts";
export { requireTrustedKeys, type Deployment } from "./deployment.ts";
export { amountToSend, feeFor, formatAmount, fundLocally, FundsError, readBalance, requireFunds } from "./funds.ts";
export { LOCAL_DEPLOYER_KEY, LOCAL_KEYS } from "./local-accounts.ts";
export { LOCAL_CHAIN_ID, LOCAL_RPC_URL } from "./local-chain.ts";
export { sendFunds, type Payment } from "./send-funds.ts";
export type { Wallet } from "./wallet.ts";
export { callWallet } from "./wallet-failure.ts";
