import fc from "fast-check";
import { byLibpgQuery, byNodeSqlParser } from "../support/parse.js";
import { query, runs, sqlOf } from "./queries.js";

test.each(["mysql", "mariadb", "sqlite", "transactsql", "bigquery", "snowflake"])(
  "node-sql-parser's %s grammar gives the tree that libpg-query gives",
  (dialect) => {
    let [compared, generated] = [0, 0];
    fc.assert(
      fc.property(query, (each) => {
        const sql = sqlOf(each);
        const tree = byNodeSqlParser(sql, dialect);
        generated++;
        if (!tree) return;
        compared++;
        expect(tree).toEqual(byLibpgQuery(sql, dialect));
      }),
      runs(100),
    );
    expect(compared / generated).toBeGreaterThan(0.7);
  },
);
