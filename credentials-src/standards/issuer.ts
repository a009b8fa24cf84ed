/** Whom an exported presentation may name as its issuer. */
import type { Address } from "viem";
import { pause } from "../core/pause.ts";
import { readState, type Registry } from "../registry/registry.ts";
import { Snapshot } from "../registry/snapshot.ts";
import { rootUpTo } from "../registry/tree.ts";
import { didOf } from "./document.ts";

/** How many of the registry's sizes are tried for a root: a few seconds of hashing. */
const MAX_SIZES = 1024;

/**
 * The registry's owner, unless the document names a former one in whose time the presented credential was already
 * there. The registry may have changed hands since the document was written, but what came later is not theirs.
 */
export async function issuerOf(registry: Registry, root: bigint, named: string | undefined): Promise<Address> {
  const { owner, keys } = await readState(registry);
  const position = keys.findLastIndex((key) => didOf(registry, key.owner) === named);
  if (position < 0) return owner;
  if (position === keys.length - 1) return keys[position].owner;
  const handedOverAt = keys[position + 1].firstIndex;

  const wasThere = await Snapshot.read(registry, {}, async (snapshot) => {
    const isRootOfAny = async (from: number, to: number): Promise<boolean> => {
      for (let last = to - 1; last >= from; last--) {
        await pause();
        if (rootUpTo(last, await snapshot.leaf(last), await snapshot.path(last)) === root) return true;
      }
      return false;
    };
    // The registry does not record the size that a root belongs to, so the shorter side of the handover is searched.
    const { size } = snapshot.state;
    if (size - handedOverAt < Math.min(handedOverAt, MAX_SIZES)) return !(await isRootOfAny(handedOverAt, size));
    return isRootOfAny(Math.max(handedOverAt - MAX_SIZES, 0), handedOverAt);
  });
  return wasThere ? keys[position].owner : owner;
}
