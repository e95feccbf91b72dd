import type * as v from 'valibot';

/** One kind of thing that runs remember. It is stored as its fields, beside `version`. */
interface ItemDeclaration<Value, Owner> {
  /** Raised when an earlier release could no longer read the item. */
  readonly version: number;
  readonly keyOf: (owner: Owner) => string;
  readonly shape: v.GenericSchema<unknown, Value>;
  /** What an item reads as while it is absent or damaged. */
  readonly empty?: NoInfer<Value>;
}

export interface StateItem<Value> extends Omit<ItemDeclaration<Value, never>, 'keyOf'> {
  readonly key: string;
}

/** Gives a function from the item's owner, usually a cluster's name, to what `State` reads and writes. */
export function declareItem<Value extends object, Owner = string>(
  declaration: ItemDeclaration<Value, Owner>,
): (owner: Owner) => StateItem<Value> {
  return (owner) => ({ ...declaration, key: declaration.keyOf(owner) });
}
