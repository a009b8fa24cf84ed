import { expect, test } from "vitest";
import { parseConfig, readConfig } from "../../toolchain/keys/config.ts";

const size = { name: "tiny", depth: 4, claims: 2, comparisons: 1, sets: 0 };
const config = { type: "zkcred/config", version: 1, system: "groth16", circuits: [size] };
const withSize = (change: object) => ({ ...config, circuits: [{ ...size, ...change }] });

test("reads a config", () => {
  expect(parseConfig(JSON.stringify(config))).toEqual({ system: "groth16", circuits: [size] });
});

test.each([
  ["a newer version", { ...config, version: 2 }, /version "2"/],
  ["an unknown system", { ...config, system: "stark" }, /"system" must be groth16 or plonk or fflonk/],
  ["no circuit", { ...config, circuits: [] }, /"circuits" is empty/],
  ["one name twice", { ...config, circuits: [size, size] }, /two circuits are named "tiny"/],
  ["a name that is a path", withSize({ name: "../tiny" }), /lower-case letters and digits/],
  ["a name with a space", withSize({ name: "my size" }), /lower-case letters and digits/],
  ["a misspelt member", withSize({ claim: 3 }), /member "claim"/],
  ["too many claims", withSize({ claims: 33 }), /"circuits.0.claims" is past the limit of 32/],
  ["no depth", withSize({ depth: 0 }), /"circuits.0.depth" must be at least 1/],
  ["an FFLONK verifier too large to deploy", { ...withSize({ claims: 32 }), system: "fflonk" }, /too large to deploy/],
])("refuses %s", (_, input, message) => {
  expect(() => parseConfig(input)).toThrow(message);
});

test("names a config file that is missing", () => {
  expect(() => readConfig("absent.json")).toThrow(
    "Cannot read the config absent.json: there is no such file or folder.",
  );
});
