import fc from "fast-check";

/** Seeded, so that a failure repeats. Set RUNS to search further. */
export const runs = (count) => ({ seed: 1, numRuns: Number(process.env.RUNS ?? count) });

export const TABLES = ["t0", "t1", "t2"];
export const COLUMNS = ["tenant_id", "a", "b"];

const column = fc.record({ kind: fc.constant("column"), item: fc.nat(2), name: fc.constantFrom(...COLUMNS) });
const number = fc.record({ kind: fc.constant("number"), value: fc.integer({ min: 1, max: 2 }) });
const key = (item) => ({ kind: "column", item, name: "tenant_id" });
const equality = (left, right) => ({ kind: "compare", operator: "=", left, right });

const atom = fc.oneof(
  fc.record({
    kind: fc.constant("compare"),
    operator: fc.constantFrom("=", "=", "<>", "<"),
    left: column,
    right: fc.oneof(column, number),
  }),
  fc.nat(2).map((item) => equality(key(item), { kind: "number", value: 1 })),
  fc.tuple(fc.nat(2), fc.nat(2)).map(([a, b]) => equality(key(a), key(b))),
  fc.record({ kind: fc.constantFrom("in", "between", "null", "call"), left: column }),
);

const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 3, depthSize: "medium" },
    { weight: 3, arbitrary: atom },
    {
      weight: 4,
      arbitrary: fc.record({
        kind: fc.constant("and"),
        parts: fc.array(tie("condition"), { minLength: 2, maxLength: 3 }),
      }),
    },
    {
      weight: 2,
      arbitrary: fc.record({
        kind: fc.constant("or"),
        parts: fc.array(tie("condition"), { minLength: 2, maxLength: 2 }),
        bare: fc.boolean(),
      }),
    },
    { weight: 1, arbitrary: fc.record({ kind: fc.constant("not"), part: tie("condition") }) },
  ),
}));

/** A SELECT on up to three tables, of which the last may be inside an EXISTS. */
export const query = fc
  .record({
    joins: fc.array(fc.record({ type: fc.constantFrom(",", "JOIN", "LEFT JOIN"), on: condition }), { maxLength: 2 }),
    where: condition,
    exists: fc.option(condition, { freq: 2 }),
    derived: fc.constantFrom("", "", " ORDER BY a, b, tenant_id LIMIT 3", " WHERE a > 0"),
  })
  .map((each) => ({ ...each, [fc.toStringMethod]: () => sqlOf(each) }));

/**
 * Writes a query as SQL. `style` changes its spelling and not its meaning, except that `only` leaves just the
 * EXISTS, as the select list.
 */
export function sqlOf({ joins, where, exists, derived }, style = {}) {
  const { alias = (item) => `x${item}`, isReversed, isSwapped, wrap = (text) => text } = style;
  const write = (node, count, parent) => {
    const each = (part) => write(part, count, node);
    switch (node.kind) {
      case "column":
        return `${alias(node.item % count)}.${node.name}`;
      case "number":
        return String(node.value);
      case "compare":
        return wrap(
          isSwapped
            ? `${each(node.right)} ${node.operator.replace(/^<$/, ">")} ${each(node.left)}`
            : `${each(node.left)} ${node.operator} ${each(node.right)}`,
        );
      case "in":
        return wrap(`${each(node.left)} IN (1, 1)`);
      case "between":
        return wrap(`${each(node.left)} BETWEEN 1 AND 2`);
      case "null":
        return wrap(`${each(node.left)} IS NOT NULL`);
      case "call":
        return wrap(`abs(${each(node.left)}) = 1`);
      case "not":
        return `NOT (${each(node.part)})`;
      default: {
        const text = (isReversed ? [...node.parts].reverse() : node.parts)
          .map(each)
          .join(` ${node.kind.toUpperCase()} `);
        return !parent || (node.kind === "and" && parent.bare) ? text : `(${text})`;
      }
    }
  };
  const outer = exists ? joins.slice(0, 1) : joins;
  const count = outer.length + 1;
  // A comma binds less tightly than JOIN, so an ON after one could not read the tables before it.
  const from = outer.map(({ type, on }, index) =>
    type === "," && outer.slice(index).every((join) => join.type === ",")
      ? `, ${TABLES[index + 1]} ${alias(index + 1)}`
      : ` ${type.replace(",", "JOIN")} ${TABLES[index + 1]} ${alias(index + 1)} ON ${write(on, index + 2)}`,
  );
  const first = derived ? `(SELECT * FROM t0${derived})` : "t0";
  const test = exists && `EXISTS (SELECT 1 FROM ${TABLES[count]} ${alias(count)} WHERE ${write(exists, count + 1)})`;
  const tables = `${first} ${alias(0)}${from.join("")}`;
  if (style.only) return `SELECT ${test} FROM ${tables}`;
  return `SELECT * FROM ${tables} WHERE ${test ? `(${write(where, count)}) AND ${test}` : write(where, count)}`;
}
