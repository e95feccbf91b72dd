import * as v from 'valibot';
import { BlobError } from '../problem.js';

/** Goes into a path, so it must not lead out of its folder. */
export const pathPart = v.pipe(v.string(), v.regex(/^(?!\.\.?$)[^/\\\0]+$/));

export const amount = v.pipe(v.number(), v.integer(), v.minValue(0));

/** Epoch milliseconds that a Date can hold. */
export const instant = v.pipe(amount, v.maxValue(8.64e15));

export function withShape<Shape extends v.GenericSchema>(shape: Shape, input: unknown): v.InferOutput<Shape> {
  const result = v.safeParse(shape, input, { abortEarly: true });
  if (result.success) return result.output;
  const where = v.getDotPath(result.issues[0]) ?? 'the top';
  throw new BlobError('unknown_layout', `is in a newer or unknown format (unexpected content at ${where})`);
}
