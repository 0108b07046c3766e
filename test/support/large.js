const list = (count, each, separator) => Array.from({ length: count }, (_, index) => each(index)).join(separator);

/** Large statements by kind, at a size of `n`. Each lacks one shard key and has no other fault. */
export const LARGE = {
  brackets: (n) =>
    `SELECT * FROM t WHERE ${list(n, (i) => `(c${i} = 1 ${i % 2 ? "OR" : "AND"} `, "")}x = 1${")".repeat(n)}`,
  subqueries: (n) => `SELECT * FROM ${"(SELECT * FROM ".repeat(n)}t${") s".repeat(n)}`,
  exists: (n) =>
    `SELECT * FROM t e0 WHERE ${list(n, (i) => `EXISTS (SELECT 1 FROM u e${i + 1} WHERE e${i + 1}.x = e${i}.x AND `, "")}true${")".repeat(n)}`,
  joins: (n) => `SELECT * FROM t a0 ${list(n - 1, (i) => `JOIN u a${i + 1} ON a${i + 1}.x = a${i}.x`, " ")}`,
  shardedJoins: (n) =>
    `SELECT (SELECT 1 FROM t) FROM t a0 ${list(n - 1, (i) => `LEFT JOIN t a${i + 1} ON a${i + 1}.k = a${i}.k`, " ")} WHERE a0.k = 1 ORDER BY x`,
  branches: (n) => `SELECT * FROM t, u WHERE ${list(n, (i) => `t.x = u.x AND t.y = ${i}`, " OR ")}`,
  shardedBranches: (n) =>
    `SELECT (SELECT 1 FROM t) FROM t a, t b WHERE ${list(n, (i) => `a.k = b.k AND a.k = ${i}`, " OR ")}`,
  clauses: (n) => `SELECT * FROM t, u WHERE t.x = u.x AND ${list(n, (i) => `(t.a = ${i} OR u.b = ${i})`, " AND ")}`,
  values: (n) => `SELECT * FROM t WHERE x IN (${list(n, String, ", ")})`,
  unions: (n) => `${list(n, (i) => `SELECT ${i} FROM u`, " UNION ALL ")} UNION ALL SELECT x FROM t`,
  ctes: (n) =>
    `WITH c0 AS (SELECT * FROM t), ${list(n, (i) => `c${i + 1} AS (SELECT * FROM c${i} a JOIN c${i} b USING (x))`, ", ")} SELECT * FROM c${n}`,
  rows: (n) => `INSERT INTO t (x, y) VALUES ${list(n, (i) => `(${i}, 'row; ${i}')`, ",")}`,
};

export const SHARDING = { tables: { t: "k" } };
