/**
 * A website's server. docs/websites.md shows how to use it.
 *
 * @module zk-credentials-db/website
 */
export { createHandler, type Handler, type HandlerOptions } from "./handler.ts";
export { memorySessionStore, postgresSessionStore, type PostgresClient, type SessionStore } from "./store.ts";
export type { FromApp, ToApp } from "./messages.ts";
