/** A website's server. docs/websites.md shows how to use it. */
export { createHandler, type Handler, type HandlerOptions } from "./handler.ts";
export { memorySessionStore, postgresSessionStore, type PostgresClient, type SessionStore } from "./store.ts";
