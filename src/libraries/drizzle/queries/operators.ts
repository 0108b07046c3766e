/** The functions that stand between two operands. */
export const INFIX = new Map([
  ["eq", "="],
  ["ne", "<>"],
  ["gt", ">"],
  ["gte", ">="],
  ["lt", "<"],
  ["lte", "<="],
  ["like", "LIKE"],
  ["notLike", "NOT LIKE"],
  ["ilike", "ILIKE"],
  ["notIlike", "NOT ILIKE"],
  ["arrayContains", "@>"],
  ["arrayContained", "<@"],
  ["arrayOverlaps", "&&"],
  ["l2Distance", "<->"],
  ["cosineDistance", "<=>"],
  ["innerProduct", "<#>"],
]);

export const MEMBERSHIP = new Map([
  ["inArray", "IN"],
  ["notInArray", "NOT IN"],
]);

export const RANGES = new Map([
  ["between", "BETWEEN"],
  ["notBetween", "NOT BETWEEN"],
]);

/** What is written before and after the operand of a function that takes one. */
export const AROUND = new Map<string, readonly [string, string]>([
  ["isNull", ["", " IS NULL"]],
  ["isNotNull", ["", " IS NOT NULL"]],
  ["exists", ["EXISTS ", ""]],
  ["notExists", ["NOT EXISTS ", ""]],
  ["asc", ["", " ASC"]],
  ["desc", ["", " DESC"]],
  ["count", ["count(", ")"]],
  ["countDistinct", ["count(DISTINCT ", ")"]],
  ["sum", ["sum(", ")"]],
  ["sumDistinct", ["sum(DISTINCT ", ")"]],
  ["avg", ["avg(", ")"]],
  ["avgDistinct", ["avg(DISTINCT ", ")"]],
  ["min", ["min(", ")"]],
  ["max", ["max(", ")"]],
]);

export function isOperator(name: string): boolean {
  return /^(and|or|not)$/.test(name) || [INFIX, MEMBERSHIP, RANGES, AROUND].some((table) => table.has(name));
}
