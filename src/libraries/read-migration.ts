import type { FileChanges } from "../catalog/schema.ts";
import { dialectOfText, type Dialects } from "../source/infer-dialect.ts";
import type { SchemaChange } from "../syntax/ddl/changes.ts";
import type { RoutineChange } from "../syntax/ddl/routines.ts";
import type { Dialect } from "../syntax/dialect.ts";
import { HOLE } from "../syntax/lexer/token.ts";
import { readScript } from "../syntax/script/read-script.ts";
import { changesOf } from "../syntax/statement.ts";
import { Holes } from "../typescript/holes.ts";
import { pathOf } from "../typescript/program.ts";
import { isSqlFunction, isSqlTag, takesProse } from "../typescript/recognise.ts";
import { SqlText } from "../typescript/sql-text.ts";
import { Answers } from "../typescript/values/answers.ts";
import { instanceOf } from "../typescript/values/classes.ts";
import { Evaluator } from "../typescript/values/evaluator.ts";
import type { Site } from "../typescript/values/frame.ts";
import type { Imports, Module } from "../typescript/values/module.ts";
import { member, methodOf, type Call, type Value } from "../typescript/values/value.ts";
import { closedWorld, World } from "../typescript/values/world.ts";
import { variantsOf, type Piece } from "../typescript/variants.ts";
import type { StepReader } from "./code-schema.ts";
import { dialectOfPackages, VOCABULARY } from "./in-use.ts";
import { LIBRARIES } from "./index.ts";

const RUNS_AT_ONCE = /^(AwaitExpression|ExpressionStatement|ReturnStatement|ArrowFunctionExpression|MemberExpression)$/;
const DEFINES = /\b(create|alter|drop|rename|grant|revoke|search_path|\w*distribute\w*|create_reference_table)\b/i;
const READS_FILE = /\breadFile/;

function upOf(module: Module, evaluator: Evaluator): Value | undefined {
  const holders = ["default", ...module.exportNames].flatMap((name) => module.exported(name) ?? []);
  const classes = module.declared.filter(({ kind }) => kind === "class");
  const methods = [...holders, ...classes].map((written) => {
    const holder = evaluator.reduce(written);
    const instance = holder.kind === "class" ? instanceOf(holder) : holder;
    // `defineMigration({ up })` and its like.
    const object = holder.kind === "call" ? holder.args[0]?.value : instance;
    return object && member(object, "up", holder);
  });
  return [module.exported("up"), ...methods].find((each) => each && evaluator.reduce(each).kind === "function");
}

/** Reads one migration's steps. */
class Migration {
  readonly routines: RoutineChange[] = [];
  private readonly module: Module;
  private readonly evaluator: Evaluator;
  private readonly dialects: Dialects;

  constructor(module: Module, imports: Imports, dialects: Dialects) {
    this.module = module;
    this.evaluator = new Evaluator(imports, "eager");
    this.dialects = { ...dialects, dialect: dialects.dialect ?? dialectOfPackages(module.program.imports) };
  }

  async changes(readers: readonly StepReader[]): Promise<SchemaChange[][]> {
    const { evaluator, dialects } = this;
    evaluator.invocationOf(upOf(this.module, evaluator));
    const { calls, tagged } = evaluator.trace;
    const steps = [...calls.map((value) => ({ value, guard: value.guard, step: value.step })), ...tagged];
    const all: SchemaChange[][] = [];
    for (const step of steps.sort((a, b) => a.step - b.step)) {
      const built =
        step.value.kind === "call" &&
        firstReading(step.value, readers, evaluator, dialects.dialect ?? dialects.packageDialect);
      const changes = built ? [built] : await this.changesOfText(step);
      if (changes.length === 0 || !this.mayRun(step)) continue;
      all.push(...changes.map((each) => (step.guard.length > 0 ? each.map(asGuarded) : each)));
    }
    if (evaluator.trace.isCutShort) all.push([{ table: undefined, action: "forget" }]);
    return all.filter((changes) => changes.length > 0);
  }

  /** A step under a condition mostly checks that it has not been taken yet, so it is taken. A `catch` is not. */
  private mayRun({ guard }: Site): boolean {
    if (guard.some(({ test }) => test.kind === "unknown" && test.marks === "catch")) return false;
    return closedWorld(this.evaluator).holds(guard) !== false;
  }

  private sqlOf({ value }: Site): Value | undefined {
    const { node } = value;
    const isAwaited = node.parent?.type === "AwaitExpression";
    const method = methodOf(value);
    if (method && !isAwaited && !VOCABULARY.functions.includes(method)) return undefined;
    if (node.type === "TaggedTemplateExpression")
      return isSqlTag(pathOf(node.tag), VOCABULARY) && RUNS_AT_ONCE.test(node.parent?.type ?? "") ? value : undefined;
    const first = value.kind === "call" ? value.args[0]?.value : undefined;
    const name = pathOf(node);
    const isRun = isSqlFunction(name, VOCABULARY) || (isAwaited && !takesProse(name));
    // What `sql.raw` is given is read at that call.
    const inner = first && this.evaluator.reduce(first);
    return isRun && !(inner?.kind === "call" && isSqlFunction(pathOf(inner.node), VOCABULARY)) ? first : undefined;
  }

  private async changesOfText(step: Site): Promise<SchemaChange[][]> {
    const sql = this.sqlOf(step);
    if (!sql) return [];
    const { evaluator, module: file, dialects } = this;
    const world = new World(evaluator, step, new Answers(() => true));
    const written = new SqlText(world, { file, vocabulary: VOCABULARY, holes: new Holes(evaluator, VOCABULARY) });
    written.write(sql, "text", step.value.node);
    const [variant] = variantsOf([withNames(written.pieces, step.value, evaluator)]);
    if (
      variant?.text.trim() === HOLE &&
      READS_FILE.test(file.program.text) &&
      isSqlFunction(pathOf(step.value.node), VOCABULARY)
    )
      return [[{ table: undefined, action: "forget" }]];
    if (!variant || !DEFINES.test(variant.text)) return [];

    const { text, holes } = variant;
    const dialect = dialects.dialect ?? dialectOfText(text) ?? dialects.packageDialect;
    const all: SchemaChange[][] = [];
    for await (const chunk of readScript(text, { dialect, holes, definitionsOnly: true })) {
      all.push(...chunk.statements.map((statement) => [...changesOf(statement)]));
      if (chunk.routines?.length && this.mayRun(step)) this.routines.push(...chunk.routines);
    }
    return all;
  }
}

function firstReading(
  call: Call,
  readers: readonly StepReader[],
  evaluator: Evaluator,
  dialect: Dialect | undefined,
): SchemaChange[] | undefined {
  for (const read of readers) {
    const changes = read(call, evaluator, dialect);
    if (changes) return changes;
  }
  return undefined;
}

function asGuarded(change: SchemaChange): SchemaChange {
  if (change.action === "create" || change.action === "add-column") return { ...change, ifAbsent: true };
  return { ...change, ifPresent: true };
}

/** Puts in the names that a list of bindings gives for `??`. */
function withNames(pieces: readonly Piece[], call: Value, evaluator: Evaluator): readonly Piece[] {
  const list = call.kind === "call" ? call.args[1]?.value : undefined;
  if (!list || !pieces.some((piece) => piece.kind === "text" && piece.text.includes("??"))) return pieces;
  const isList = evaluator.reduce(list).kind === "array";
  const bindings = isList ? evaluator.entriesOf(list) : [{ value: list, isSpread: false }];
  if (bindings.some(({ isSpread }) => isSpread)) return pieces;
  const fill = (mark: string): string => {
    const name = evaluator.textOf(bindings.shift()?.value);
    return mark === "??" && name && /^[\w.]+$/.test(name) ? name : mark;
  };
  return pieces.map((piece) =>
    piece.kind === "text" ? { ...piece, text: piece.text.replace(/\?\??/g, fill) } : piece,
  );
}

/** What a migration in TypeScript or JavaScript does in its `up`. */
export async function readMigration(module: Module, imports: Imports, dialects: Dialects): Promise<FileChanges> {
  const readers: StepReader[] = [];
  for (const { schema } of LIBRARIES) if (schema?.steps) readers.push(await schema.steps());
  const migration = new Migration(module, imports, dialects);
  const statements = await migration.changes(readers);
  const { routines } = migration;
  return { path: module.path, statements, ...(routines.length > 0 && { routines }) };
}
