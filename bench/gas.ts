import { transact } from "../credentials-src/chain/transaction.ts";
import { presentationVerifierAbi } from "../credentials-src/generated/abi.ts";
import * as zk from "../credentials-src/index.ts";
import { studentClaims, studentRows, withChain, type Bench } from "./chain.ts";
import type { Figure } from "./report.ts";

/** At most 5% more than a registry of version 2 takes. */
const near = (gas: number): number => Math.floor(1.05 * gas);

/** Every figure is the `gasUsed` of whole transactions. */
export function measureGas(): Promise<Figure[]> {
  return withChain(async (bench) => {
    const { holder, issuer } = bench;
    const registry = await bench.newRegistry();
    const batch = await bench.issue(registry, await studentRows(100));
    await bench.fill(registry, 900);
    const single = await bench.issue(registry, [{ holder: holder.card, claims: studentClaims(1000) }]);

    const invited = await invitationGas(bench, await bench.newRegistry());
    const hosted = await bench.newHostedRegistry();
    const hostedBatch = await bench.issue(hosted, await studentRows(100));
    const hostedLinks = await invitationGas(bench, await bench.newHostedRegistry());

    const claims = Object.fromEntries([..."abcdefgh"].map((name) => [name, `value ${name}`]));
    const names = Object.keys(claims);
    const eight = await bench.newRegistry({ name: "Eight", claims: names.map((name) => ({ name, type: "text" })) });
    await bench.issue(eight, [{ holder: holder.card, claims }]);

    const verify = (of: zk.Registry, reveal: string[], ...where: string[]): Promise<number> =>
      verifyGas(bench, { registry: of.address, reveal, where });
    const revoke = async (indices: number[]): Promise<number> =>
      bench.gasOf((await zk.revoke(registry, issuer.wallet, indices)).transactions);
    const all = registry.schema.claims.map(({ name }) => name);
    const figures = [
      { name: "issue, per credential in a batch of 100", value: batch / 100, atMost: near(94_589) },
      { name: "issue one, 1,000 already issued", value: single, atMost: 400_000 },
      { name: "invite, per invitation in a batch of 100, with its funding", value: invited.each, atMost: near(71_896) },
      { name: "redeem, 1,000 already issued", value: invited.redeem, atMost: near(651_421) },
      { name: "issue one, 1,001 issued and invitations on", value: await invited.single(), atMost: 400_000 },
      {
        name: "off the chain, signed: issue, per credential in a batch of 100",
        value: hostedBatch / 100,
        atMost: 45_000,
      },
      {
        name: "off the chain, signed: invite, per invitation in a batch of 100",
        value: hostedLinks.each,
        atMost: 30_000,
      },
      { name: "off the chain: redeem, 1,000 already issued", value: hostedLinks.redeem, atMost: 560_000 },
      {
        name: "verify, small: a condition, 1 claim revealed",
        value: await verify(registry, ["country"], "born <= 2008-12-20"),
        atMost: 340_000,
      },
      {
        name: "verify, small: all 5 claims of the example revealed",
        value: await verify(registry, all),
        atMost: 340_000,
      },
      { name: "verify, small: 8 claims revealed", value: await verify(eight, names), atMost: 340_000 },
      {
        name: "verify, large: a set, 1 claim revealed",
        value: await verify(registry, ["born"], "country in DE,ES"),
        atMost: 340_000,
      },
      { name: "revoke one of 1,001", value: await revoke([500]), atMost: near(513_032) },
      {
        name: "revoke, per credential in a run of 100",
        value: (await revoke(Array.from({ length: 100 }, (_, i) => i))) / 100,
        atMost: near(49_811),
      },
    ];
    return figures.map((figure) => ({ ...figure, unit: "gas" }));
  });
}

/** The batch's figure includes the transaction that names the enroller, which a registry needs once. */
async function invitationGas(
  bench: Bench,
  registry: zk.Registry,
): Promise<{ each: number; redeem: number; single(): Promise<number> }> {
  const { issuer, holder } = bench;
  const rows = Array.from({ length: 100 }, (_, i) => ({
    key: `${i}`,
    claims: studentClaims(i),
    expires: "2099-09-30",
  }));
  const { links, transactions } = await zk.applyRoster(registry, issuer.wallet, issuer.identity, rows);
  await bench.fill(registry, 1000);
  const { transaction } = await zk.redeem(registry.connection, zk.randomIdentity(), links[0].code);
  if (!transaction) throw new Error("Redeeming sent nothing.");
  return {
    each: (await bench.gasOf(transactions)) / rows.length,
    redeem: await bench.gasOf([transaction]),
    single: () => bench.issue(registry, [{ holder: holder.card, claims: studentClaims(1001) }]),
  };
}

async function verifyGas({ connection, holder, issuer }: Bench, credential: zk.CredentialOptions): Promise<number> {
  const request = await zk.createRequest(connection, { audience: "bench", credentials: [credential] });
  const presentation = await zk.present(connection, holder.identity, request);
  // A rejection is cheaper, and a transaction does not show what a view returned.
  const { valid, message } = await zk.verify(connection, request, presentation, { onchain: true });
  if (!valid) throw new Error(message);
  const { presentationVerifier: address } = connection.deployments[0].contracts;
  const args = await zk.toContractArguments(connection, presentation);
  const call = { address, abi: presentationVerifierAbi, functionName: "verify", args };
  return Number((await transact(connection, issuer.wallet, call)).gasUsed);
}
