import type { Node } from "oxc-parser";
import type { Nesting, Snippet } from "../../source/snippet.ts";
import type { Span } from "../../syntax/ast.ts";
import { isMysql } from "../../syntax/dialect.ts";
import { isInside } from "../../syntax/span.ts";
import type { BuiltQueries } from "../../typescript/extraction.ts";
import { Holes } from "../../typescript/holes.ts";
import { homeOf, isWrapper, ownerOf, statementAround } from "../../typescript/program.ts";
import type { Evaluator } from "../../typescript/values/evaluator.ts";
import { explore, likelyWays, TOO_MANY_WAYS } from "../../typescript/values/explore.ts";
import type { Site } from "../../typescript/values/frame.ts";
import type { Module } from "../../typescript/values/module.ts";
import { armsOf, methodOf, type Call, type Written } from "../../typescript/values/value.ts";
import { variantsOf } from "../../typescript/variants.ts";
import type { Vocabulary } from "../../typescript/vocabulary.ts";
import { callsBehind } from "./chains.ts";
import type { Lost } from "./lost-conditions.ts";
import { lostConditionsOf } from "./losses-in-file.ts";
import { isFilterTested } from "./optional-values.ts";
import type { BuilderReader, Ending, Scene } from "./reader.ts";
import { Reading, UnreadableQuery, type Desk } from "./reading.ts";
import { made, type Sql } from "./sql.ts";
import { unusedResults } from "./unused-results.ts";

const MAX_STEPS = 100_000;
/** What is not seen to be run may be another query's subquery. */
const NESTING: Readonly<Record<Ending, Nesting>> = { run: "none", returned: "possible", "handed on": "likely" };

/** A place where a query is run, or leaves the function that builds it. */
interface Use {
  readonly node: Node;
  readonly site: Site;
  readonly ending: Ending;
  readonly reader: BuilderReader;
  /** The last call that was made to build it. */
  readonly last: Call;
}

function endingAt(node: Node): Ending | undefined {
  const { parent } = node;
  if (!parent || isWrapper(parent)) return parent ? endingAt(parent) : undefined;
  if (parent.type === "AwaitExpression" || parent.type === "YieldExpression") return "run";
  if (/^(ReturnStatement|ArrowFunctionExpression|ArrayExpression)$/.test(parent.type)) return "returned";
  const isArgument = (parent.type === "CallExpression" || parent.type === "NewExpression") && parent.callee !== node;
  return isArgument || parent.type === "Property" || parent.type === "TemplateLiteral" ? "handed on" : undefined;
}

function useAt(node: Node, site: Site, readers: readonly BuilderReader[], scene: Scene): Use | undefined {
  const ending = endingAt(node);
  for (const { value: last } of armsOf(site.value)) {
    if (last.kind !== "call") continue;
    // Where two libraries are in use and both could read the chain, the method that runs it tells whose it is.
    const enders = readers.filter(({ ends }) => ends.test(methodOf(last)));
    for (const reader of new Set([...enders, ...readers])) {
      const isEnd = enders.includes(reader);
      if (isEnd ? last.node !== node : !ending) continue;
      if (!scene.evaluator.within(MAX_STEPS, () => reader.isQuery(last, scene))) continue;
      return { node, site, ending: isEnd || !ending ? "run" : ending, reader, last };
    }
  }
  return undefined;
}

/** The expression that starts a query: a comment above it silences the query, and its text makes a baseline's id. */
function headOf({ node, last, reader }: Use, scene: Scene, file: Module, home: Span): Node {
  let head = node;
  for (
    let value = armsOf(last)[0]?.value;
    value?.kind === "call" && value.module === file && isInside(value.node, home);
  ) {
    // A local helper may start many queries.
    if (!value.isOwn && ownerOf(value.node) !== ownerOf(node)) break;
    if (!isInside(value.node, head)) head = value.node;
    if (reader.starts(value, scene)) break;
    value = value.callee.kind === "member" ? armsOf(value.callee.object).at(-1)?.value : undefined;
  }
  return head;
}

/** Readers quote with backticks, which leave a name's letter case open. A raw fragment must spell the name alike. */
function withOneQuote(way: Sql, { dialect }: Scene): Sql {
  if (isMysql(dialect)) return way;
  const requoted = (text: string): string =>
    text.replace(/'[^']*'|"(\w+)"/g, (whole: string, name: string | undefined) => (name ? `\`${name}\`` : whole));
  return way.map((piece) =>
    piece.kind === "text" && piece.text.includes('"') ? { ...piece, text: requoted(piece.text) } : piece,
  );
}

/** Where the code tests its filter before it runs the query, the worlds that have none may never occur. */
function withTestedFilter(way: Sql, reading: Reading): Sql {
  const isWrite = way[0]?.kind === "text" && /^(UPDATE|DELETE)/.test(way[0].text);
  const remark = { isReachMeant: (): boolean => isFilterTested(reading.filters, reading) };
  return isWrite ? way.map((piece) => ({ ...piece, remark: piece.remark ?? remark })) : way;
}

function readAll({ node, site, ending, reader }: Use, desk: Desk): { ways: Sql[]; lost?: Lost[]; obstacle?: string } {
  const unread = (obstacle: string): ReturnType<typeof readAll> => ({ ways: [made("SELECT", desk.anchor)], obstacle });
  try {
    const query = { value: site.value, node };
    const isInHelper = ({ module, node }: Written): boolean => module !== desk.file || !isInside(node, desk.home);
    const readings = explore(desk.evaluator, site, (world) => {
      const reading = new Reading(world, desk);
      const way = withTestedFilter(reader.read(query, ending, reading) ?? [], reading);
      const isFallback = world.fallbacks.some(isInHelper);
      return { way: isFallback ? way.map((piece) => ({ ...piece, isFallback })) : way, lost: reading.lost };
    });
    if (!readings) return unread(TOO_MANY_WAYS);
    const placed = (way: Sql): Sql =>
      withOneQuote(way, desk).map((piece) => (piece.start < 0 ? { ...piece, ...desk.anchor } : piece));
    const likely = likelyWays(readings, ({ way }) => way);
    return {
      ways: likely.flatMap(({ way }) => (way.length > 0 ? [placed(way)] : [])),
      lost: likely.flatMap(({ lost }) => lost),
    };
  } catch (error) {
    if (error instanceof UnreadableQuery) return unread(error.message);
    if (error instanceof RangeError) return unread("it is nested too deeply");
    throw error;
  }
}

interface Found {
  readonly use: Use;
  readonly snippet: Snippet | undefined;
  /** The calls and strings that it is made of. */
  readonly own: Set<Node>;
  readonly lost: readonly Lost[];
}

/** Whether a builder was made by any of these calls. */
function sharesCall(last: Call, calls: ReadonlySet<Node>, evaluator: Evaluator): boolean {
  return callsBehind(last, evaluator).calls.some(({ node }) => calls.has(node));
}

function snippetOf(use: Use, scene: Scene, file: Module, vocabulary: Vocabulary): Found {
  const home = homeOf(use.node);
  const head = headOf(use, scene, file, home);
  const anchor = { start: head.start, end: head.end };
  const holes = new Holes(scene.evaluator, vocabulary);
  const desk: Desk = {
    ...scene,
    file,
    vocabulary,
    holes,
    home,
    anchor,
    use: use.node,
    used: new Set(),
    names: new Map(),
  };
  const { ways, lost = [], obstacle } = readAll(use, desk);
  // The fragments of a query that is not read are still linted by themselves.
  if (obstacle) for (const node of file.program.strings) desk.used.delete(node);
  const snippet: Snippet = {
    ...anchor,
    hostStart: statementAround(head).start,
    code: { expression: use.node, parts: desk.used },
    variants: variantsOf(ways),
    dialect: scene.dialect,
    isEmbedded: true,
    codeNames: desk.names,
    nesting: NESTING[use.ending],
    isDoubtful: false,
    foreignEngine: undefined,
    obstacle,
  };
  return { use, snippet: ways.length > 0 ? snippet : undefined, own: desk.used, lost };
}

/** The queries that a file builds, each as the SQL that its library would send. */
export function findQueries(
  file: Module,
  readers: readonly BuilderReader[],
  scene: Scene,
  vocabulary: Vocabulary,
): BuiltQueries {
  const { evaluator } = scene;
  for (const node of file.program.functions) evaluator.frameOf(node, file);
  const uses = [...evaluator.trace.sites].flatMap(([node, site]) => useAt(node, site, readers, scene) ?? []);
  // A query is read after those that may hold it.
  const rank = ({ ending, site }: Use): number => (ending === "run" ? Infinity : site.step);
  const used = new Set<Node>();
  const found: Found[] = [];
  for (const use of uses.sort((a, b) => rank(b) - rank(a) || b.site.step - a.site.step)) {
    // A builder that is part of another query may also be run by itself.
    const isRunItself =
      use.ending === "run" && (!isInside(use.last.node, use.node) || use.reader.ends.test(methodOf(use.last)));
    if (used.has(use.last.node) && !isRunItself) continue;
    const query = snippetOf(use, scene, file, vocabulary);
    for (const node of query.own) used.add(node);
    found.push(query);
  }
  // What a helper returns may have been read before the queries that go on from it.
  const isPart = ({ use }: Found, index: number): boolean =>
    use.ending !== "run" && found.slice(index + 1).some(({ own }) => own.has(use.last.node));
  const runsOf = ({ own, lost }: Found): Site[] =>
    lost.length > 0
      ? uses.filter(({ ending, last }) => ending === "run" && sharesCall(last, own, evaluator)).map(({ site }) => site)
      : [];
  const queries = found.flatMap((each, index) =>
    each.snippet && !isPart(each, index)
      ? { ...each.snippet, lostConditions: lostConditionsOf(each.lost, runsOf(each), file) }
      : [],
  );
  return {
    snippets: [...queries, ...unusedResults(file, readers, scene)],
    used,
    own(value) {
      const [name] = readers.flatMap((reader) => reader.nameOf?.(value, scene) ?? []);
      return name === undefined ? undefined : made(name, value.node);
    },
  };
}
