/** What a registry's admins can change besides its staff: the schema, the profile and the logo. */
import { bytesToHex, keccak256, size, stringToHex, type Hex } from "viem";
import { addressOf, type TransactionOptions, type Wallet } from "../chain/wallet.ts";
import { InputError } from "../core/errors.ts";
import { factoryAbi } from "../generated/abi.ts";
import { MAX_STORED_BYTES } from "../registry/factory.ts";
import { checkLogo } from "../registry/logo.ts";
import { formatProfile, type Profile } from "../registry/profile.ts";
import { readState, type Registry } from "../registry/registry.ts";
import { requireAbility, requireRole, sendStaffCall } from "../registry/staff-call.ts";
import { grow, type Addition } from "../schema/growth.ts";
import { claimPosition, type Claim } from "../schema/schema.ts";
import { untilSent } from "./contention.ts";

/** Whatever is left out stays as it is, and `null` removes it. */
export interface ProfileChanges {
  title?: string | null;
  labels?: Record<string, string | null>;
  colour?: string | null;
  timeZone?: string | null;
  /** A PNG, JPEG or WebP picture of at most 24,000 bytes and 1,024 pixels a side. */
  logo?: Uint8Array | null;
}

/**
 * Adds an optional claim to a registry's schema. Credentials that were issued before lack it, and stay valid.
 *
 * @example
 * await addClaim(registry, wallet, { name: "section", type: "text", values: ["Rowing", "Sailing"] });
 */
export function addClaim(
  registry: Registry,
  wallet: Wallet,
  claim: Claim,
  options: TransactionOptions = {},
): Promise<Hex> {
  return extend(registry, wallet, { claim }, options);
}

/** Adds to the values that a claim lists. */
export function addValues(
  registry: Registry,
  wallet: Wallet,
  name: string,
  values: readonly string[],
  options: TransactionOptions = {},
): Promise<Hex> {
  return extend(registry, wallet, { name, values }, options);
}

/**
 * Changes a registry's title, labels, colour, time zone or logo. Everything is checked before anything is sent.
 *
 * @example
 * await editProfile(registry, wallet, { title: "Rowing Club", colour: "#1a5fb4", labels: { born: "Date of birth" } });
 */
export async function editProfile(
  registry: Registry,
  wallet: Wallet,
  { logo, ...changes }: ProfileChanges,
  options: TransactionOptions = {},
): Promise<{ transactions: Hex[] }> {
  if (logo) checkLogo(logo);
  const transactions = await asAdmin(registry, wallet, options, async () => {
    const profile = formatProfile(changed(registry, changes));
    if (profile === formatProfile(registry.profile)) return [];
    const args = [keccak256(registry.stored.profile ?? "0x"), stringToHex(profile)];
    return [await change(registry, wallet, "setProfile", args, options)];
  });
  if (logo !== undefined)
    transactions.push(await change(registry, wallet, "setLogo", [logo ? bytesToHex(logo) : "0x"], options));
  return { transactions };
}

function extend(registry: Registry, wallet: Wallet, addition: Addition, options: TransactionOptions): Promise<Hex> {
  return asAdmin(registry, wallet, options, async () => {
    const { schema, circuits, stored } = registry;
    const grown = grow(schema, addition);
    const most = Math.max(...circuits.map(({ claims }) => claims));
    if (grown.claims.length > most) {
      throw new InputError("bad-schema", `The schema has the ${most} claims that this registry's keys can prove.`);
    }
    if (JSON.stringify(grown) === JSON.stringify(schema)) {
      throw new InputError("bad-schema", "The claim lists those values already.");
    }
    const [line, earlier] = [stringToHex(JSON.stringify({ version: 3, ...addition })), stored.additions ?? "0x"];
    if (size(earlier) + size(line) >= MAX_STORED_BYTES) {
      throw new InputError(
        "bad-schema",
        `Additions to a schema can take ${MAX_STORED_BYTES} bytes in all. List fewer values.`,
      );
    }
    return change(registry, wallet, "extendSchema", [keccak256(earlier), line], options);
  });
}

function changed(
  { profile, schema }: Registry,
  { labels = {}, colour, ...changes }: Omit<ProfileChanges, "logo">,
): Profile {
  const merge = <T extends object>(before: T | undefined, after: object): T =>
    Object.fromEntries(
      Object.entries({
        ...before,
        ...Object.fromEntries(Object.entries(after).filter(([, value]) => value !== undefined)),
      }).filter(([, value]) => value !== null),
    ) as T;
  const named = Object.entries(labels).map(([name, label]) => [schema.claims[claimPosition(schema, name)].name, label]);
  const all = merge(profile.labels, Object.fromEntries(named));
  return merge(profile, {
    ...changes,
    colour: colour && colour.toLowerCase(),
    labels: Object.keys(all).length > 0 ? all : null,
  });
}

/** Runs an attempt on the settings as they are now, and again if another admin got in first. */
async function asAdmin<T>(
  registry: Registry,
  wallet: Wallet,
  options: TransactionOptions,
  attempt: () => Promise<T>,
): Promise<T> {
  requireAbility(registry, "settings", "cannot be changed");
  return untilSent(registry, wallet, options, async () => {
    requireRole(await readState(registry), addressOf(wallet), "admin");
    return attempt();
  });
}

async function change(
  registry: Registry,
  wallet: Wallet,
  functionName: string,
  args: unknown[],
  options: TransactionOptions,
): Promise<Hex> {
  const event = { eventName: "SettingsChanged", args: { registry: registry.address } };
  const call = { address: registry.factory, abi: factoryAbi, functionName, args: [registry.address, ...args], event };
  const transaction = await sendStaffCall(registry, wallet, call, options);
  // The change stands even if the node fails now. The next reading brings the registry up to date.
  await readState(registry).catch(() => undefined);
  return transaction;
}
