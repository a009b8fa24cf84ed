/** Whether so many insertions, deletions, replacements or swaps of neighbours turn one text into the other. */
export function isWithinEdits(a: string, b: string, edits: number): boolean {
  if (a === b) return true;
  if (edits === 0 || Math.abs(a.length - b.length) > edits) return false;
  let same = 0;
  while (a[same] === b[same]) same++;
  const skips = (inA: number, inB: number): boolean =>
    isWithinEdits(a.slice(same + inA), b.slice(same + inB), edits - 1);
  const isSwap = a[same] === b[same + 1] && a[same + 1] === b[same];
  return skips(1, 1) || skips(1, 0) || skips(0, 1) || (isSwap && skips(2, 2));
}
