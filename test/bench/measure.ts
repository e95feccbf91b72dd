export interface Row {
  what: string;
  measured: string;
  target?: string;
  met?: boolean;
}

export const megabytes = (bytes: number) => Math.round(bytes / 1e6);

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** The median time of each task in milliseconds. They take turns, so that a busy moment hits them alike. */
export async function medians<Name extends string>(
  tasks: Record<Name, () => unknown>,
  rounds: number,
  warmUps = 3,
): Promise<Record<Name, number>> {
  const entries = Object.entries<() => unknown>(tasks).map(([name, task]) => ({ name, task, times: [] }));
  for (let round = -warmUps; round < rounds; round++) {
    for (const { task, times } of entries) {
      const started = performance.now();
      await task();
      if (round >= 0) times.push(performance.now() - started);
    }
  }
  return Object.fromEntries(entries.map(({ name, times }) => [name, median(times)]));
}
