/** Copies of a list with one change, for state. */

export function patched<T extends object>(list: readonly T[], position: number, change: Partial<T>): T[] {
  return list.map((item, i) => (i === position ? { ...item, ...change } : item));
}

export function without<T>(list: readonly T[], position: number): T[] {
  return list.filter((_, i) => i !== position);
}

export function toggled<T>(list: readonly T[], item: T, isIn: boolean): T[] {
  const others = list.filter((other) => other !== item);
  return isIn ? [...others, item] : others;
}
