/** A key, loaded into lanes. Between calls the lanes hold nothing that depends on a witness. */
import { ELEMENT_BYTES } from "../bn254.ts";
import { ZKEY, type Groth16Key } from "../formats/zkey.ts";
import type { Kernel } from "../kernel/index.ts";
import { borrowCopy, giveBack } from "../pool.ts";
import type { Groth16Proof } from "../types.ts";
import { readProof, type WireSums } from "./assembly.ts";
import { type Outcome, write } from "./job.ts";
import type { Lane } from "./lane.ts";
import { G1, G2 } from "./memory.ts";
import { type Plan, planKey, WIRE_SUMS } from "./plan.ts";
import { type Job, Run, type RunOptions } from "./run.ts";
import { randomScalar, type Scalars, signedDifference } from "./scalars.ts";
import type { Shard } from "./shard.ts";

/** A witness with its sums. They are linear in the wires, so the next witness needs only the sums of the changes. */
export interface Memo {
  witness: Uint8Array;
  sums: WireSums;
}

export function wipeMemo(memo: Memo | undefined): void {
  for (const bytes of memo ? [memo.witness, ...Object.values(memo.sums)] : []) giveBack(bytes);
}

/** The costs of the jobs that are not sums, as numbers of point additions that take about as long. */
const TRANSFORM_COST_PER_ROW = 3;
const FINISH_COST = 20_000;

export class Engine {
  private readonly key: Groth16Key;
  private readonly lanes: readonly Lane[];
  private readonly plan: Plan;

  private constructor(key: Groth16Key, lanes: readonly Lane[], plan: Plan) {
    this.key = key;
    this.lanes = lanes;
    this.plan = plan;
  }

  /** Loads the key into fresh lanes, and checks that each of its points is on its curve. */
  static async load(key: Groth16Key, kernel: Kernel, lanes: readonly Lane[], withTables: boolean): Promise<Engine> {
    const plan = planKey(key, lanes.length, kernel.scratchEnd, withTables);
    const engine = new Engine(key, lanes, plan);
    await Promise.all(
      lanes.map(async (lane, index) => {
        const { layout, transforms } = plan.parts[index];
        await lane.start(kernel.module, layout.pages);
        const contents = [transforms, ...engine.shardsOf(index), lane === engine.lastLane ? plan.assembly : undefined];
        const outcomes = await Promise.all(contents.map((content) => content && lane.run(content.load())));
        if (outcomes.some((outcome) => outcome?.results.some((strays) => strays > 0))) {
          throw ZKEY.damaged("has a point that is not on its curve");
        }
      }),
    );
    return engine;
  }

  /** Works on the tables until they are whole, or until `signal` fires. One such call runs at a time. */
  async buildTables(options: { signal?: AbortSignal; background: boolean }): Promise<void> {
    const builds = this.lanes.map(async (lane, index) => {
      for (const shard of this.shardsOf(index)) {
        while (await shard.extendTable((steps) => lane.run(steps, options)));
      }
    });
    await Promise.allSettled(builds);
    await Promise.all(builds);
  }

  /** Sums over the wires, and proves nothing. */
  prepare(witness: Uint8Array, memo: Memo | undefined, options: RunOptions): Promise<Memo> {
    return this.withRun(options, async (run) => keep(witness, await this.sumWires(run, witness, memo)()));
  }

  prove(
    witness: Uint8Array,
    memo: Memo | undefined,
    options: RunOptions,
  ): Promise<{ proof: Groth16Proof; memo: Memo }> {
    return this.withRun(options, async (run) => {
      const { parts, assembly } = this.plan;
      // The transforms go first, so that their results can change lanes while the lanes are busy with the wires.
      const collectCosets = this.transform(run, witness);
      const collectInputs = this.sumInputs(run, witness);
      const collectSums = this.sumWires(run, witness, memo);
      const hJobs = parts.map(({ h, scalars }) => h.map((shard) => ({ stage: "h", ...shard.sum(scalars) })));
      run.expect(hJobs.flat().reduce((total, { cost }) => total + cost, FINISH_COST));

      const cosets = await collectCosets();
      const hOutcomes = this.lanes.flatMap((lane, index) => [
        run.submit(lane, { stage: "transforms", steps: parts[index].quotient(cosets), cost: 0 }),
        ...hJobs[index].map((job) => run.submit(lane, job)),
      ]);
      const sums = await collectSums();
      const [h, inputs] = [await readAll(hOutcomes), await collectInputs()];

      const steps = assembly.finish(sums, { h, inputs }, run.secret(randomScalar()), run.secret(randomScalar()));
      const proof = readProof(await run.submit(this.lastLane, { stage: "finish", steps, cost: FINISH_COST }));
      return { proof, memo: keep(witness, sums) };
    });
  }

  async stop(): Promise<void> {
    await Promise.all(this.lanes.map((lane) => lane.stop()));
  }

  private get lastLane(): Lane {
    return this.lanes[this.lanes.length - 1];
  }

  private shardsOf(index: number): Shard[] {
    const { h, wires } = this.plan.parts[index];
    return [...h, ...(this.lanes[index] === this.lastLane ? this.plan.inputs : []), ...Object.values(wires).flat()];
  }

  private async withRun<T>(options: RunOptions, work: (run: Run) => Promise<T>): Promise<T> {
    const run = new Run(options);
    try {
      return await work(run);
    } finally {
      await run.end();
      // A lane that cannot wipe itself is dead, and its memory gone with it.
      await Promise.allSettled(this.lanes.map((lane, index) => lane.run(this.plan.parts[index].layout.wipe)));
    }
  }

  // The next three methods submit their jobs at once, and return the function that collects the results.

  private transform(run: Run, witness: Uint8Array): () => Promise<Uint8Array[]> {
    const { lanes } = this;
    const outcomes = this.plan.parts.flatMap(({ transforms, polynomials }, index) => {
      const cost = polynomials.length * this.key.rows * TRANSFORM_COST_PER_ROW;
      return transforms
        ? begin(run, lanes[index], { stage: "transforms", steps: transforms.run(witness, polynomials), cost })
        : [];
    });
    return async () => {
      const done = await Promise.all(outcomes);
      return [0, 1, 2].map(
        (polynomial) => done[polynomial % lanes.length].reads[Math.floor(polynomial / lanes.length)],
      );
    };
  }

  /** The verifier's sum over the public wires. It never uses the memo, which the check is there to catch out too. */
  private sumInputs(run: Run, witness: Uint8Array): () => Promise<Uint8Array[]> {
    const { scalars } = this.plan.parts[this.lanes.length - 1];
    const { bytes, lengths } = signedDifference(witness.subarray(0, (this.key.publicSignals + 1) * ELEMENT_BYTES));
    const steps = [write(scalars, bytes), ...this.plan.inputs.flatMap((shard) => shard.sum(scalars, lengths).steps)];
    const outcome = run.submit(this.lastLane, { stage: "inputs", steps, cost: 0 });
    return () => readAll([outcome]);
  }

  private sumWires(run: Run, witness: Uint8Array, memo: Memo | undefined): () => Promise<WireSums> {
    const difference = (previous?: Uint8Array): Scalars => {
      const scalars = signedDifference(witness, previous);
      [scalars.bytes, scalars.lengths].forEach((bytes) => run.secret(bytes));
      return scalars;
    };
    const [whole, change] = [difference(), memo && difference(memo.witness)];
    const reuse = change !== undefined && change.totalLength < whole.totalLength;
    const { bytes, lengths } = reuse ? change : whole;

    const outcomes: WireSums<Promise<Outcome>[]> = { a: [], b1: [], b2: [], c: [] };
    const writes = this.plan.parts.map(({ scalars, wires }, index) => {
      const lane = this.lanes[index];
      const written = run.submit(lane, { stage: "wires", steps: [write(scalars, bytes)], cost: 0 });
      for (const name of WIRE_SUMS) {
        for (const shard of wires[name])
          outcomes[name].push(begin(run, lane, { stage: name, ...shard.sum(scalars, lengths) }));
      }
      return written;
    });

    return async () => {
      await Promise.all(writes);
      const shares = await Promise.all(WIRE_SUMS.map((name) => readAll(outcomes[name])));
      const steps = WIRE_SUMS.flatMap((name, index) =>
        this.plan.assembly.total(name === "b2" ? G2 : G1, [
          ...shares[index],
          ...(reuse && memo ? [memo.sums[name]] : []),
        ]),
      );
      const { reads } = await run.submit(this.lastLane, { stage: "wires", steps, cost: 0 });
      return Object.fromEntries(WIRE_SUMS.map((name, index) => [name, reads[index]])) as WireSums;
    };
  }
}

function begin(run: Run, lane: Lane, job: Job): Promise<Outcome> {
  run.expect(job.cost);
  return run.submit(lane, job);
}

async function readAll(outcomes: Promise<Outcome>[]): Promise<Uint8Array[]> {
  return (await Promise.all(outcomes)).flatMap(({ reads }) => reads);
}

/** Copies, since the originals are wiped with their call. */
function keep(witness: Uint8Array, { a, b1, b2, c }: WireSums): Memo {
  return { witness: borrowCopy(witness), sums: { a: a.slice(), b1: b1.slice(), b2: b2.slice(), c: c.slice() } };
}
