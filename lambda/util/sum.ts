export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

export function totalBytes(parts: readonly { readonly bytes: number }[]): number {
  return sum(parts.map(({ bytes }) => bytes));
}
