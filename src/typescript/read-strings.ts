import type { Node } from "oxc-parser";
import { Holes } from "./holes.ts";
import { pathOf, unwrap, type ProgramIndex } from "./program.ts";
import { isDriverCall } from "./recognise.ts";
import { ReleasedEvaluator } from "./released/evaluate.ts";
import { waysOf } from "./released/variants.ts";
import { SqlText, type Writing } from "./sql-text.ts";
import type { Evaluator } from "./values/evaluator.ts";
import { explore, glimpse, likelyWays, TOO_MANY_WAYS } from "./values/explore.ts";
import type { Module } from "./values/module.ts";
import type { World } from "./values/world.ts";
import type { Piece } from "./variants.ts";
import type { Vocabulary } from "./vocabulary.ts";

const NAME_OF_SQL = /(sql|query|text|statement|stmt|^q)$/i;
const READS_FILE = /^(await )?[\w.]*readFile/;

/** All that an expression may be, as SQL. */
interface Strings {
  readonly ways: readonly (readonly Piece[])[];
  readonly inlined: ReadonlySet<Node>;
  readonly obstacle?: string;
}

export interface StringReader {
  /** The expressions that may be whole statements, the outermost first. */
  readonly candidates: readonly Node[];
  read(node: Node): Strings;
  /** Whether an expression is SQL that comes from a caller or a file. */
  isGiven(node: Node): boolean;
}

export function releasedReader(program: ProgramIndex, vocabulary: Vocabulary): StringReader {
  const evaluator = new ReleasedEvaluator(program, vocabulary);
  return {
    candidates: program.strings,
    read: (node) => ({ ways: waysOf(evaluator.evaluate(node)), inlined: new Set(evaluator.inlined) }),
    isGiven: () => false,
  };
}

/** Whether a use of a variable adds to its text. */
function isAppending(use: Node): boolean {
  const { parent } = use;
  if (parent?.type === "MemberExpression") return parent.object === use && pathOf(parent.property) === "append";
  if (parent?.type !== "AssignmentExpression" || parent.left !== use) return false;
  const isInValue = (node: Node): boolean =>
    pathOf(node) === pathOf(use) ||
    (node.type === "BinaryExpression" && isInValue(node.left)) ||
    (node.type === "TemplateLiteral" && node.expressions.some(isInValue)) ||
    (node.type === "TaggedTemplateExpression" && isInValue(node.quasi));
  return parent.operator === "+=" || isInValue(parent.right);
}

function isHandedOn(node: Node): boolean {
  const { parent } = node;
  if (parent?.type === "CallExpression") return parent.callee !== node;
  return /^(ReturnStatement|Property|AwaitExpression|VariableDeclarator)$/.test(parent?.type ?? "");
}

/** The places where text that was put together in steps is used. */
function builtStrings(program: ProgramIndex): Node[] {
  const variables = program.bindings.filter(({ kind, uses }) => kind === "variable" && uses.some(isAppending));
  const lists = ["join", "fromList"].flatMap((name) => program.members.get(name) ?? []);
  const joins = lists.flatMap((use) => {
    const isListed = use.type === "MemberExpression" && unwrap(use.object).type === "ArrayExpression";
    return use.parent?.type === "CallExpression" && !isListed ? [use.parent] : [];
  });
  return [...variables.flatMap(({ uses }) => uses), ...joins].filter(isHandedOn);
}

export function stringReader(
  file: Module,
  evaluator: Evaluator,
  vocabulary: Vocabulary,
  own?: Writing["own"],
): StringReader {
  const { program } = file;
  const read = (node: Node): Strings => {
    // A fragment's columns may be of tables that it does not declare, so only a whole statement has them named.
    const isWhole = node.parent?.type === "CallExpression" && isDriverCall(pathOf(node.parent));
    const holes = new Holes(evaluator, vocabulary);
    const writing: Writing = { file, vocabulary, holes, own: isWhole ? own : undefined };
    const site = evaluator.siteOf(node, file);
    const write = (world: World): SqlText => {
      const text = new SqlText(world, writing);
      text.write(site.value, "text", node);
      return text;
    };
    const readings = explore(evaluator, site, write);
    const texts = readings
      ? likelyWays(readings, ({ pieces }) => pieces)
      : [glimpse(evaluator, site, write) ?? []].flat();
    return {
      ways: texts.map(({ pieces }) => pieces),
      inlined: new Set(texts.flatMap(({ inlined }) => [...inlined])),
      ...(readings ? {} : { obstacle: TOO_MANY_WAYS }),
    };
  };
  const isGiven = (node: Node): boolean => {
    let value = evaluator.reduce(evaluator.siteOf(node, file).value);
    if (value.kind === "call" || value.kind === "operation")
      return READS_FILE.test(value.module.program.sourceOf(value.node));
    while (value.kind === "member") value = evaluator.reduce(value.object);
    return value.kind === "parameter" && NAME_OF_SQL.test(pathOf(node));
  };
  return { candidates: [...program.strings, ...builtStrings(program)], read, isGiven };
}
