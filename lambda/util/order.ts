/** By code unit, so that the order is the same in every locale. */
export function compareText(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

export function byName(a: { readonly name: string }, b: { readonly name: string }): number {
  return compareText(a.name, b.name);
}

/** An order that is stable, and has nothing to do with names or times. */
export function byUuid(a: { readonly uuid: string }, b: { readonly uuid: string }): number {
  return compareText(a.uuid, b.uuid);
}

/** One whose time is not known comes last. Names settle a tie, so that every job agrees on the newest. */
export function newestFirst<Item extends { readonly name: string; readonly startedAt?: number }>(
  a: Item,
  b: Item,
): number {
  return (b.startedAt ?? 0) - (a.startedAt ?? 0) || byName(b, a);
}
