import type { Command } from "commander";
import { readBytes } from "../files.ts";
import { writeJson } from "../../toolchain/files.ts";
import { printResult } from "../output.ts";

/** WebAssembly's memory ends at 4 GiB, and the prover needs several times a key's size. */
const MAX_FILE_BYTES = 2 ** 30;

export function addGroth16Commands(program: Command): void {
  program
    .command("groth16")
    .description("use the prover on any snarkjs key over BN254")
    .command("prove")
    .description("prove a witness, and write the two files as snarkjs does")
    .argument("<zkey>")
    .argument("<wtns>")
    .argument("<proof>")
    .argument("<public>")
    .action(
      async (zkey: string, wtns: string, proofPath: string, publicPath: string, _flags: object, command: Command) => {
        const { createProver } = await import("../../prover/index.ts");
        const [key, witness] = [await readBytes(zkey, MAX_FILE_BYTES), await readBytes(wtns, MAX_FILE_BYTES)];
        const prover = await createProver(key, { tables: "never" });
        const { proof, publicSignals } = await prover.prove(witness).finally(() => prover.close());
        writeJson(proofPath, proof);
        writeJson(publicPath, publicSignals);
        printResult(command, { proof: proofPath, public: publicPath }, () => []);
      },
    );
}
