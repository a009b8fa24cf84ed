/** Takes the place of WalletConnect's dialog in the build, which the app never opens. See next.config.js. */
export {};
