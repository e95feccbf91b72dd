export class ReplyTooLarge extends Error {
  override readonly name = 'ReplyTooLarge';
}

/** Leaving the loop destroys the stream, so an endless reply is cut off at once. */
export async function readCapped(
  body: AsyncIterable<Uint8Array>,
  maxBytes: number,
  onChunk?: (chunk: Uint8Array) => void,
): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > maxBytes) throw new ReplyTooLarge();
    chunks.push(chunk);
    onChunk?.(chunk);
  }
  return Buffer.concat(chunks);
}
