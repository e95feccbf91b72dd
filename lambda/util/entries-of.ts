import * as v from 'valibot';
import { isMapping } from './json.js';

/** An object whose keys users chose. `v.record` would drop an index called "constructor". */
export function entriesOf<Value extends v.GenericSchema>(
  value: Value,
): v.GenericSchema<unknown, [string, v.InferOutput<Value>][]> {
  return v.pipe(
    v.custom<object>(isMapping),
    v.transform((input) => Object.entries(input)),
    v.array(v.strictTuple([v.string(), value])),
  );
}
