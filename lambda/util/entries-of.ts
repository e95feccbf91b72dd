import * as v from 'valibot';

/** An object whose keys users chose. `v.record` would drop an index called "constructor". */
export function entriesOf<Value extends v.GenericSchema>(
  value: Value,
): v.GenericSchema<unknown, [string, v.InferOutput<Value>][]> {
  return v.pipe(
    v.custom<object>((input) => typeof input === 'object' && input !== null && !Array.isArray(input)),
    v.transform((input) => Object.entries(input)),
    v.array(v.strictTuple([v.string(), value])),
  );
}
