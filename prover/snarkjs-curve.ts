/** snarkjs keeps one curve for the whole process in `globalThis.curve_bn128`, and with it a worker for each core. */

interface Curves<Curve> {
  curves: { getCurveFromName(name: string, options?: { singleThread: boolean }): Promise<Curve> };
}

const shared = globalThis as { curve_bn128?: unknown };

/** The swaps that have not ended, oldest first, each with the curve that it displaced. */
const swaps: { displaced: unknown }[] = [];

/** BN254 as snarkjs has it. Only a curve with workers is shared. */
export function curveOf<Curve>(snarkjs: object, options?: { singleThread: boolean }): Promise<Curve> {
  return (snarkjs as Curves<Curve>).curves.getCurveFromName("bn128", options);
}

/**
 * Makes snarkjs use `curve`, or start a new one if that is undefined, and leaves the curve of the program around us as
 * it was. The function returned ends the swap and gives the curve that was used. Swaps may end in any order.
 */
export function swapCurve<Curve>(curve: Curve | undefined): () => Curve | undefined {
  const swap = { displaced: shared.curve_bn128 };
  swaps.push(swap);
  shared.curve_bn128 = curve;
  return () => {
    const position = swaps.indexOf(swap);
    swaps.splice(position, 1);
    const later = swaps.at(position);
    const found = later ? later.displaced : shared.curve_bn128;
    // A curve that the program was still starting when the swap began is the program's to keep.
    const restored = curve && found && found !== curve ? found : swap.displaced;
    if (later) later.displaced = restored;
    else shared.curve_bn128 = restored;
    return curve ?? (found as Curve | undefined);
  };
}
