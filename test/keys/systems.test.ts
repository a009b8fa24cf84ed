/** PLONK and FFLONK keys, from the config through the library to the contract. */
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import * as zk from "../../credentials-src/index.ts";
import { verifyBundle } from "../../toolchain/ceremony/verify.ts";
import { buildBundle, type BuildResult } from "../../toolchain/keys/build-bundle.ts";
import { writeBundle } from "../../toolchain/keys/bundle.ts";
import { parseConfig } from "../../toolchain/keys/config.ts";
import { cachedLocalPtau, makeLocalPtau } from "../../toolchain/keys/local-ptau.ts";
import { countRows, readR1cs } from "../../toolchain/keys/r1cs.ts";
import { withSnarkjs } from "../../toolchain/keys/snarkjs.ts";
import { startWorld } from "../support/world.ts";
import { compileStandIn, issueProveVerify, newFolder, TINY, type World } from "./support.ts";

let world: World;

beforeAll(async () => void (world = await startWorld()));
afterAll(() => world.close());

describe.each(["plonk", "fflonk"] as const)("%s", (system) => {
  const cacheFolder = newFolder();
  const config = parseConfig({ type: "zkcred/config", version: 1, system, circuits: [TINY] });
  // Making a key again for the real circuit would take minutes more, and show nothing more.
  const compile = compileStandIn;
  const folder = join(newFolder(), "bundle");
  let built: BuildResult;

  beforeAll(async () => void (built = await buildBundle({ config, folder, cacheFolder, compile })));

  test("proves the real circuit, and rejects a change to any word of the proof", async () => {
    const real = join(newFolder(), "bundle");
    await buildBundle({ config, folder: real, cacheFolder });
    const { connection, request, presentation } = await issueProveVerify(world, real);
    const words = presentation.answers[0].proof.slice(2).match(/.{64}/g)!;
    expect(words).toHaveLength(24);
    for (const index of words.keys()) {
      const changed = structuredClone(presentation);
      const word = (BigInt(`0x${words[index]}`) ^ 1n).toString(16).padStart(64, "0");
      changed.answers[0].proof = `0x${words.with(index, word).join("")}`;
      for (const onchain of [true, false]) {
        const { reason } = await zk.verify(connection, request, changed, { onchain });
        expect(reason, `word ${index}, onchain: ${onchain}`).toBe("invalid-proof");
      }
    }
  });

  test("the key is verified by making it again from phase 1", async () => {
    const [{ circuit, key, powersOfTau }] = built.keyed;
    const ptau = await cachedLocalPtau(cacheFolder, powersOfTau.power, system);
    expect(await verifyBundle(folder, ptau, { compile })).toMatchObject({ development: true, rounds: [] });

    const claimed = await makeLocalPtau(powersOfTau.power, system);
    const relabelled = newFolder();
    await writeBundle(relabelled, "1", [{ circuit, key, powersOfTau: claimed.summary }]);
    await expect(verifyBundle(relabelled, claimed, { compile })).rejects.toMatchObject({ code: "wrong-key" });
  });

  test("rows are counted as snarkjs counts them", async () => {
    const [{ circuit, powersOfTau }] = built.keyed;
    const ptau = await cachedLocalPtau(cacheFolder, powersOfTau.power, system);
    const log: string[] = [];
    await withSnarkjs(({ snarkjs, logger }) => {
      const [r1cs, content] = [circuit.r1cs, ptau.content].map((file) => new Uint8Array(file) as never);
      const listening = { ...logger, info: (line: string) => log.push(line) };
      return snarkjs[system].setup(r1cs, content, { type: "mem" } as never, listening) as Promise<unknown>;
    });
    const gates = Number(/constraints: +(\d+)$/im.exec(log.filter((line) => !line.includes("/")).join("\n"))![1]);
    // FFLONK adds two rows that blind the wires.
    expect(countRows(readR1cs(circuit.r1cs), system)).toBe(system === "fflonk" ? gates + 2 : gates);
  });
});
