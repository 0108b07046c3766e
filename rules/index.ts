import capturedColumn from "./captured-column.ts";
import cartesianProduct from "./cartesian-product.ts";
import crossDatabaseJoin from "./cross-database-join.ts";
import crossDatabaseTransaction from "./cross-database-transaction.ts";
import crossShardJoin from "./cross-shard-join.ts";
import crossShardMerge from "./cross-shard-merge.ts";
import droppedFilter from "./dropped-filter.ts";
import fanOutAggregate from "./fan-out-aggregate.ts";
import implicitJoin from "./implicit-join.ts";
import largeOffset from "./large-offset.ts";
import maxJoins from "./max-joins.ts";
import mixedAndOr from "./mixed-and-or.ts";
import nullComparison from "./null-comparison.ts";
import nullableNotIn from "./nullable-not-in.ts";
import missingRowSecurity from "./missing-row-security.ts";
import missingShardKey from "./missing-shard-key.ts";
import nullifiedOuterJoin from "./nullified-outer-join.ts";
import openPolicy from "./open-policy.ts";
import missingTenantFilter from "./missing-tenant-filter.ts";
import parseError from "./parse-error.ts";
import repeatedRows from "./repeated-rows.ts";
import type { Rule } from "./rule.ts";
import selfComparison from "./self-comparison.ts";
import shardKeyUpdate from "./shard-key-update.ts";
import shardUniqueKey from "./shard-unique-key.ts";
import skippedSql from "./skipped-sql.ts";
import unboundedWrite from "./unbounded-write.ts";
import unconstrainedExists from "./unconstrained-exists.ts";
import unindexedFilter from "./unindexed-filter.ts";
import unknownTable from "./unknown-table.ts";
import unscopedLookup from "./unscoped-lookup.ts";
import unstablePaging from "./unstable-paging.ts";
import unusedJoin from "./unused-join.ts";
import unusedSuppression from "./unused-suppression.ts";
import wrongJoin from "./wrong-join.ts";

export const BUILT_IN_RULES: readonly Rule[] = [
  cartesianProduct,
  unconstrainedExists,
  missingTenantFilter,
  unscopedLookup,
  missingShardKey,
  selfComparison,
  capturedColumn,
  unknownTable,
  crossShardJoin,
  shardKeyUpdate,
  crossDatabaseJoin,
  crossDatabaseTransaction,
  crossShardMerge,
  shardUniqueKey,
  fanOutAggregate,
  unstablePaging,
  unusedJoin,
  wrongJoin,
  nullComparison,
  nullableNotIn,
  mixedAndOr,
  unboundedWrite,
  droppedFilter,
  missingRowSecurity,
  openPolicy,
  parseError,
  nullifiedOuterJoin,
  repeatedRows,
  implicitJoin,
  maxJoins,
  largeOffset,
  unindexedFilter,
  skippedSql,
  unusedSuppression,
];
