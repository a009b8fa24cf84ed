/** The parts of the benchmark. Each runs its tasks and returns Markdown tables. */
import type { CircuitName } from "./circuits.ts";
import type { Platform } from "./platforms.ts";
import type { Samples, Task } from "./subject.ts";

export interface Settings {
  platform: Platform;
  circuits: readonly CircuitName[];
  repetitions: number;
  proofs: number;
}

const SPEED_UP = { fresh: 3.5, repeat: 8, first: 1.5 };
const PEAK_MEGABYTES: Partial<Record<CircuitName, number>> = { small: 300, large: 500 };
/** Room for the whims of garbage collection. Leaking one witness a proof would exceed it. */
const GROWTH_MEGABYTES = 10;

const STAGES = {
  witness: "witness generator (calling thread)",
  transforms: "matrices and transforms",
  a: "sum for A",
  b1: "sum for B in G1",
  b2: "sum for B in G2",
  c: "sum for C",
  h: "sum for H",
  wires: "adding up the sums",
  inputs: "sum over public signals",
  finish: "blinding and pairing check",
  elapsed: "**elapsed**",
};

export const PARTS = {
  async fresh(settings: Settings): Promise<string> {
    const results = await runEach(settings, "fresh");
    return [
      table(
        "Key prepared, witness unseen",
        SPEED_HEADER,
        results.flatMap(([name, samples]) => speedRows(name, samples, SPEED_UP.fresh)),
      ),
      table(
        "SIMD against scalar (no tables), and loading a key",
        ["key", "scalar", "SIMD", "gain", "load with tables", "load without"],
        results.map(([name, { scalar, noTables, oursLoad, noTablesLoad }]) => [
          name,
          ...[scalar, noTables].map(milliseconds),
          times(median(scalar) / median(noTables)),
          ...[oursLoad, noTablesLoad].map(milliseconds),
        ]),
      ),
    ].join("\n");
  },

  async repeat(settings: Settings): Promise<string> {
    const results = await runEach(
      { ...settings, circuits: settings.circuits.filter((name) => name === "small") },
      "repeat",
    );
    const rows = results.flatMap(([name, samples]) => speedRows(name, samples, SPEED_UP.repeat));
    return table("Same credential, new request, witness included", SPEED_HEADER, rows);
  },

  async first({ platform, circuits, repetitions }: Settings): Promise<string> {
    const rows = [];
    for (const circuit of circuits) {
      const samples: Samples = { snarkjs: [], ours: [] };
      for (let round = 0; round < Math.min(repetitions, 3); round++) {
        samples.snarkjs.push(...(await platform.run({ name: "firstOfSnarkjs", circuit, repetitions: 1 })).snarkjs);
        samples.ours.push(...(await platform.run({ name: "firstOfOurs", circuit, repetitions: 1 })).ours);
      }
      rows.push(...speedRows(circuit, samples, SPEED_UP.first));
    }
    return table("From key bytes to the first proof, witness included, each side in a new process", SPEED_HEADER, rows);
  },

  async memory(settings: Settings): Promise<string> {
    const circuits = settings.circuits.filter((name) => name in PEAK_MEGABYTES);
    const results = await runEach({ ...settings, circuits, repetitions: settings.proofs }, "memory");
    const rows = results.map(([name, { empty, peak: peaks, kept, stall }]) => {
      const limit = PEAK_MEGABYTES[name] as number;
      const [peak, growth] = [Math.max(...peaks), kept[1] - kept[0]];
      return [
        name,
        ...[empty[0], peak].map(megabytes),
        verdict(`< ${limit} MB`, peak < limit, peak),
        megabytes(growth),
        verdict(`< ${GROWTH_MEGABYTES} MB`, growth < GROWTH_MEGABYTES, peak),
        milliseconds(stall),
      ];
    });
    const header = ["key", "before loading", "peak", "target", "growth", "target", "longest stall in a proof"];
    return table(`Resident memory of the whole process, with tables, over ${settings.proofs} proofs`, header, rows);
  },

  async stages(settings: Settings): Promise<string> {
    const results = await runEach(
      { ...settings, circuits: settings.circuits.filter((name) => name !== "semaphore") },
      "stages",
    );
    const columns = results.flatMap(([name, samples]) => [
      { title: `${name}, unseen`, samples, kind: "fresh" },
      { title: `${name}, new request`, samples, kind: "repeat" },
    ]);
    return table(
      "Where the time goes, summed over the workers",
      ["stage", ...columns.map(({ title }) => title)],
      Object.entries(STAGES).map(([stage, label]) => [
        label,
        ...columns.map(({ samples, kind }) => milliseconds(samples[`${kind}.${stage}`])),
      ]),
    );
  },
};

async function runEach(
  { platform, circuits, repetitions }: Settings,
  name: Task["name"],
): Promise<[CircuitName, Samples][]> {
  const results: [CircuitName, Samples][] = [];
  for (const circuit of circuits) results.push([circuit, await platform.run({ name, circuit, repetitions })]);
  return results;
}

const SPEED_HEADER = ["key", "snarkjs", "ours", "speed-up", "target"];

function speedRows(name: string, { snarkjs, ours, noTables }: Samples, target: number): string[][] {
  const row = (label: string, samples: number[]): string[] => {
    const speedUp = median(snarkjs) / median(samples);
    return [
      label,
      milliseconds(snarkjs),
      milliseconds(samples),
      times(speedUp),
      verdict(`${target}×`, speedUp >= target, speedUp),
    ];
  };
  return [row(name, ours), ...(noTables ? [row(`${name}, no tables`, noTables)] : [])];
}

function median(values: number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

const milliseconds = (values: number[]): string => `${median(values).toFixed(median(values) < 10 ? 1 : 0)} ms`;
const megabytes = (value: number): string => (Number.isFinite(value) ? `${value.toFixed(0)} MB` : "n/a");
const times = (ratio: number): string => `${ratio.toFixed(ratio < 2 ? 2 : 1)}×`;

/** A missed target also fails the command. */
function verdict(target: string, met: boolean, measured: number): string {
  if (!Number.isFinite(measured)) return `${target}: not measured`;
  if (!met) process.exitCode = 1;
  return `${target}: ${met ? "met" : "**missed**"}`;
}

function table(title: string, header: string[], rows: string[][]): string {
  if (rows.length === 0 || header.length === 1) return "";
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  return `### ${title}\n\n${lines.join("\n")}\n`;
}
