/** What a verifier reads from the chain: each registry's owner, and what it says of a root, all as of one block. */
import { concatHex, decodeAbiParameters, encodeAbiParameters, parseAbiParameters, type Address } from "viem";
import { latestBlock, noteBlock, readOrRecheck, type BlockTime, type Connection } from "../chain/connection.ts";
import { callNode, isRevert } from "../chain/failure.ts";
import { readContract } from "../chain/read.ts";
import { hasErrorCode } from "../core/errors.ts";
import { registryAbi } from "../generated/abi.ts";
import { rootScanAbi, rootScanCode } from "../generated/root-scan.ts";
import { readState, type Registry } from "../registry/registry.ts";
import { readRoot, rootStatus, type RootFinding } from "./current.ts";

export interface Roots {
  block: BlockTime;
  findings: (RootFinding & { owner: Address })[];
}

type Asked = readonly { registry: Registry; root: bigint }[];

/**
 * Whether one call tells a connection everything. Not every node runs creation code in a call, and on some chains a
 * contract sees another number than the block's own. So it is relied on only once it has agreed with the block.
 */
const scans = new WeakMap<Connection, "agrees" | "refused">();

export async function readRoots(connection: Connection, asked: Asked): Promise<Roots> {
  const isMissing = ({ findings }: Roots): boolean => findings.some(({ status }) => status === "unknown");
  const scanned = await scanNewest(connection, asked);
  if (scanned && !isMissing(scanned)) return scanned;

  return readOrRecheck(
    connection,
    async (block) => {
      const findings = asked.map(async ({ registry, root }) => {
        const { owner } = await readState(registry, block);
        if (!registry.can.history) return { owner, ...(await readRoot(connection, registry.address, root, block)) };
        const call = {
          address: registry.address,
          abi: registryAbi,
          functionName: "rootHistory",
          args: [root],
        } as const;
        const history = await callNode(readContract(connection.client, { ...call, blockNumber: BigInt(block.number) }));
        return toFinding(owner, history);
      });
      return { block, findings: await Promise.all(findings) };
    },
    isMissing,
  );
}

/** Gives nothing where it cannot be relied on, or where the answer is from before a block that was seen already. */
async function scanNewest(connection: Connection, asked: Asked): Promise<Roots | undefined> {
  const known = scans.get(connection);
  if (known === "refused") return undefined;
  const [scanned, block] = await Promise.all([scan(connection, asked), known ? undefined : latestBlock(connection)]);
  if (!scanned) return undefined;
  if (block && (block.number !== scanned.block.number || block.timestamp !== scanned.block.timestamp)) return undefined;
  scans.set(connection, "agrees");
  return noteBlock(connection, scanned.block.number) ? scanned : undefined;
}

async function scan(connection: Connection, asked: Asked): Promise<Roots | undefined> {
  const roots = asked.map(({ registry, root }) => ({
    registry: registry.address,
    root,
    hasHistory: registry.can.history,
  }));
  const data = concatHex([rootScanCode, encodeAbiParameters(rootScanAbi[0].inputs, [roots])]);
  const answer = parseAbiParameters(
    "uint256, uint256, (address owner, uint8 status, uint8 height, uint40 size, uint40 revoked, uint40 endedAt, uint40 revokedSince)[]",
  );
  try {
    const [number, timestamp, found] = await callNode(
      connection.client
        .request({ method: "eth_call", params: [{ data }, "latest"] })
        .then((result) => decodeAbiParameters(answer, result)),
    );
    const findings = asked.map((_, i) =>
      toFinding(found[i]?.owner, found[i] ?? { status: 0, height: 0, endedAt: 0, revokedSince: 0 }),
    );
    return { block: { number: Number(number), timestamp: Number(timestamp) }, findings };
  } catch (error) {
    if (!hasErrorCode(error, "node-error", "no-contract", "too-large")) throw error;
    // A revert is about a registry, which the separate calls will name.
    if (!isRevert(error)) scans.set(connection, "refused");
    return undefined;
  }
}

function toFinding(
  owner: Address,
  { status, height, endedAt, revokedSince }: Record<"status" | "height" | "endedAt" | "revokedSince", number>,
): Roots["findings"][number] {
  return {
    owner,
    status: rootStatus(status),
    height,
    ...(endedAt > 0 && { end: { time: endedAt, revoked: revokedSince } }),
  };
}
