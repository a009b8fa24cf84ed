/** The prover's WebAssembly, generated and compiled at run time from the modules beside this one. */
import { invert, Q, R } from "../bn254.ts";
import { set, v128 } from "../wasm/code.ts";
import { ModuleBuilder } from "../wasm/module.ts";
import { defineCurve } from "./curve.ts";
import { definePrimeField, type PrimeField } from "./field.ts";
import { defineFq2, type Fq2 } from "./fq2.ts";
import { defineMsm } from "./msm.ts";
import { definePairing } from "./pairing.ts";
import { definePolynomials } from "./polynomial.ts";

export interface Kernel {
  module: WebAssembly.Module;
  /** Memory from this address on is the caller's. */
  scratchEnd: number;
}

const compiled = new Map<boolean, Promise<Kernel>>();

/** Compiles the scalar or the SIMD kernel, once. */
export function loadKernel(simd: boolean): Promise<Kernel> {
  let kernel = compiled.get(simd);
  if (!kernel) {
    const builder = new ModuleBuilder();
    defineKernel(builder, simd);
    kernel = WebAssembly.compile(builder.build()).then((module) => ({ module, scratchEnd: builder.scratchEnd }));
    compiled.set(simd, kernel);
  }
  return kernel;
}

export function supportsSimd(): boolean {
  const probe = new ModuleBuilder();
  probe.procedure("probe", (local) => set(local("v128"), v128.mulLow(v128.load32(0), v128.load(0))));
  return WebAssembly.validate(probe.build());
}

/** Defines every function of the kernel, and returns its fields for code that builds on them. */
export function defineKernel(module: ModuleBuilder, simd: boolean): { fq: PrimeField; fr: PrimeField; fq2: Fq2 } {
  const fq = definePrimeField(module, "fq", Q, simd);
  const fr = definePrimeField(module, "fr", R, simd);
  const fq2 = defineFq2(module, fq, simd);
  fq.defineDecoder("decode", 256);
  fr.defineDecoder("decode", 0);

  // G1 has b = 3, and G2 lies on the twist with b = 3 / (9 + u) = (27 − 3u) / 82.
  const g1 = defineCurve(module, "g1", fq, module.constant(fq.words(3n)));
  const g2 = defineCurve(module, "g2", fq2, fq2.constant([27n * invert(82n, Q), -3n * invert(82n, Q)]));
  defineMsm(module, g1);
  defineMsm(module, g2);
  definePolynomials(module, fr);
  definePairing(module, g1, g2, fq2);
  return { fq, fr, fq2 };
}
