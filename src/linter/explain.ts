import type { Facts } from "../analysis/facts.ts";
import { strayGroups } from "../analysis/joins/join-graph.ts";
import { readsOf, readsOfItem } from "../analysis/scopes/reads.ts";
import type { Block, Item, Reference } from "../analysis/scopes/scope.ts";
import type { ShardedTable } from "../analysis/sharding/sharded-tables.ts";
import { LineMap } from "../source/line-map.ts";
import type { Variant } from "../source/snippet.ts";
import type { Span } from "../syntax/ast.ts";
import { changesOf } from "../syntax/statement.ts";
import { conjunctsOf } from "../syntax/walk.ts";
import {
  tenancyOfItem,
  tenancyOfStatement,
  type ExplainedTenancy,
  type Quote,
  type TenantStatus,
} from "./explain-tenancy.ts";
import { Ledger } from "./ledger.ts";
import { eachStatement, factsOf, sourceOf, type Located, type Subject } from "./statements.ts";

export type Shards = "one" | "some" | "all";

export interface ExplainedTable {
  /** Its index among the statement's tables. */
  readonly id: number;
  readonly name: string;
  readonly alias: string | null;
  /** Whether nothing connects it to the largest group of its block. */
  readonly stray: boolean;
  readonly tenancy?: ExplainedTenancy | undefined;
  readonly shards: Shards | null;
  readonly shardKey: readonly {
    readonly column: string;
    readonly operator: "=" | "IN" | null;
    readonly values: readonly string[];
  }[];
}

export interface ExplainedBlock {
  readonly kind: string;
  readonly line: number;
  readonly tables: readonly ExplainedTable[];
  /** An edge may end at a table of a block further out. */
  readonly edges: readonly { readonly from: number; readonly to: number; readonly predicate: string }[];
}

export interface Explanation {
  readonly file: string;
  readonly line: number;
  readonly endLine: number;
  readonly sql: string;
  /** Set where a library's methods build it, so that the file does not show it. */
  readonly inferred?: true;
  /** Why the statement was not analysed. */
  readonly error: string | null;
  /** Null if it uses no sharded table. */
  readonly shards: Shards | null;
  /** Absent where no tenant key is set. */
  readonly tenancy?: TenantStatus | undefined;
  readonly blocks: readonly ExplainedBlock[];
}

function shardKeyOf({ sharding, route }: ShardedTable, quote: Quote): ExplainedTable["shardKey"] {
  return ((route?.key ?? sharding.keys[0])?.columns ?? []).map((column, index) => {
    const binding = route?.bindings[index];
    if (!binding) return { column, operator: null, values: [] };
    return { column, operator: binding.isMany ? "IN" : "=", values: [...new Set(binding.values.map(quote))] };
  });
}

function shardsOf(tables: readonly ShardedTable[], quote: Quote): Shards | null {
  if (tables.length === 0) return null;
  if (tables.some(({ route }) => !route)) return "all";
  const targets = new Set(
    tables.map(
      ({ route }) => `${route?.key.group} ${route?.bindings.flatMap(({ values }) => values.map(quote)).join()}`,
    ),
  );
  return targets.size === 1 && tables.every(({ route }) => route?.shards === "one") ? "one" : "some";
}

function edgesOf(block: Block, { scopes }: Facts, idOf: (item: Item) => number, quote: Quote): ExplainedBlock["edges"] {
  const inner = new Set(scopes.relations.get(block.node)?.blocks.filter((each) => each !== block));
  const itemsOf = (reads: readonly Reference[]): Item[] =>
    reads.flatMap((read) =>
      read.kind === "column" ? read.items.filter((item) => !inner.has(item.block)).slice(0, 1) : [],
    );
  const edges = (items: readonly Item[], predicate: string): ExplainedBlock["edges"] => {
    const [first, ...others] = [...new Set(items)].sort(
      (a, b) => Number(b.block === block) - Number(a.block === block) || idOf(a) - idOf(b),
    );
    return first?.block === block ? others.map((other) => ({ from: idOf(first), to: idOf(other), predicate })) : [];
  };
  return [
    ...block.conditions.flatMap(({ expr, join }) => {
      const implied =
        join &&
        !join.node.on &&
        (join.node.natural ? "NATURAL" : `USING (${join.node.using.map(({ text }) => text).join(", ")})`);
      return conjunctsOf(expr).flatMap((part) => edges(itemsOf(readsOf(part, scopes)), implied || quote(part)));
    }),
    ...block.joins.flatMap(({ node, left, right }) => {
      const isDeclared = node.type === "cross" || (!!node.on && readsOf(node.on, scopes).length === 0);
      return isDeclared
        ? edges([...left.slice(0, 1), ...right.slice(0, 1)], node.on ? quote(node.on) : "CROSS JOIN")
        : [];
    }),
    ...block.items.flatMap((item) =>
      edges([item, ...itemsOf(readsOfItem(item, scopes)).filter((read) => read.block === block)], "LATERAL"),
    ),
  ];
}

function nameOf({ node }: Item, quote: Quote): string {
  if (node.kind === "table") return node.name.text;
  return node.kind === "derived" ? "(subquery)" : node.calls.map(quote).join();
}

function explainQuery(
  facts: Facts,
  quote: Quote,
  lineOf: (span: Span) => number,
): Pick<Explanation, "shards" | "tenancy" | "blocks"> {
  const blocks = facts.blocks.filter(({ items }) => items.length > 0);
  const items = blocks.flatMap((block) => block.items);
  const idOf = (item: Item): number => items.indexOf(item);
  return {
    shards: shardsOf(facts.shardedTables, quote),
    tenancy: tenancyOfStatement(facts),
    blocks: blocks.map((block) => {
      const strays = strayGroups(block, facts.scopes, facts.rows).flatMap((group) => group.items);
      const tables = block.items.map((item) => {
        const sharded = facts.shardedTables.find((each) => each.item === item);
        return {
          id: idOf(item),
          name: nameOf(item, quote),
          alias: item.node.alias?.text ?? null,
          stray: strays.includes(item),
          tenancy: tenancyOfItem(item, facts, quote),
          shards: sharded ? (sharded.route?.shards ?? "all") : null,
          shardKey: sharded ? shardKeyOf(sharded, quote) : [],
        } as const;
      });
      return { kind: block.node.kind, line: lineOf(block.node), tables, edges: edgesOf(block, facts, idOf, quote) };
    }),
  };
}

/** A part of a statement on one line, with each hole as the code writes it. */
function quoted({ start, end }: Span, { text, holes }: Variant): string {
  return text
    .slice(start, end)
    .replaceAll("\uFFFC", (_, offset: number) => `\${${holes?.get(start + offset)?.name}}`)
    .replace(/\s+/g, " ");
}

/** What sqllint makes of each query in a file, or of those on one line. */
export async function explain(subject: Subject, line: number | undefined): Promise<Explanation[]> {
  const lines = new LineMap(subject.text);
  const explanations: Explanation[] = [];
  const { snippets, provenance } = await sourceOf(subject);
  const ledger = provenance && new Ledger(provenance);
  const visit = (located: Located): void => {
    const { statement, variant, snippet } = located;
    const quote: Quote = (span) => quoted(span, variant);
    const whole = snippet.isEmbedded ? snippet : statement;
    const place = {
      file: subject.file,
      line: lines.position(whole.start).line,
      endLine: lines.position(whole.end).line,
      sql: quote(statement),
      ...(snippet.codeNames && { inferred: true as const }),
    };
    if (line === undefined || (place.line <= line && line <= place.endLine)) {
      if (statement.kind === "unread" && !snippet.isDoubtful)
        explanations.push({ ...place, error: statement.reason, shards: null, blocks: [] });
      if (statement.kind === "query")
        explanations.push({
          ...place,
          error: null,
          ...explainQuery(
            factsOf(statement, located, ledger),
            quote,
            (span) => lines.position(variant.toFile(span).start).line,
          ),
        });
    } else if (ledger && statement.kind === "query") {
      // A query on another line may check a value for one on this line.
      factsOf(statement, located, ledger);
    }
    subject.catalog.apply(changesOf(statement));
  };
  for (const snippet of snippets) await eachStatement(snippet, subject, visit);
  return explanations;
}
