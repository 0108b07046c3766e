import { memo } from "./memo.ts";

/** The values under each key, in the order in which they come. */
export function groupedBy<T, K>(values: readonly T[], keyOf: (value: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const value of values) memo(groups, keyOf(value), () => []).push(value);
  return groups;
}
