import { poseidon1, poseidon2 } from "poseidon-lite";
import { circuitInput } from "../../../credentials-src/presentation/circuit-input.ts";
import { encodeClaims, hashLeaf } from "../../../credentials-src/registry/leaf.ts";

export const SECRET = 0x5ec2e7n;
export const VALID_UNTIL = 1_800_000_000;

/** The root above a node, where bit i of `index` says that the node of level i is a right child. */
export function rootAbove(node, index, siblings) {
  return siblings.reduce(
    (below, sibling, level) => poseidon2((index >> level) & 1 ? [sibling, below] : [below, sibling]),
    node,
  );
}

/** The circuit's input for a credential and a compiled query, whether or not the credential meets the query. */
export function inputFor(size, schema, claims, query, options = {}) {
  const { expiry = VALID_UNTIL + 1000, index = 0, siblings = [7001n], secret = SECRET } = options;
  const plaintext = { claims, expiry, salt: 0x5a17n };
  const root = rootAbove(hashLeaf(schema, poseidon1([secret]), plaintext), index, siblings);
  const opening = { ...plaintext, claims: encodeClaims(schema, claims), secret, index, siblings, root };
  return circuitInput(size, opening, { query, scope: 11n, context: 12n, validUntil: VALID_UNTIL });
}

/** The query for a prover who opens its first set at the interval that holds `member`, whatever their own value is. */
export function openedAt(query, member) {
  const [{ position, tree }, ...others] = query.sets;
  return { ...query, sets: [{ position, tree: { ...tree, path: () => tree.path(member) } }, ...others] };
}
