import { preference } from "../site/preferences.ts";

/** The id of the wagmi connector to go on with after a reload. */
export const lastWallet = preference<string>("wallet");
