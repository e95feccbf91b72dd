export class TimedOut extends Error {
  override readonly message = 'no answer in time';
}

/** Rejects when the time is up, even if the work ignores its signal, as a stalled TLS handshake does. */
export async function withTimeLimit<Value>(ms: number, work: (signal: AbortSignal) => Promise<Value>): Promise<Value> {
  if (ms <= 0) throw new TimedOut();
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      reject(new TimedOut());
      controller.abort();
    }, ms);
  });
  try {
    return await Promise.race([expiry, work(controller.signal)]);
  } finally {
    clearTimeout(timer);
  }
}
