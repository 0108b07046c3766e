import { Catalog } from "../../catalog/catalog.ts";
import { combine, groundOf } from "../../catalog/combine.ts";
import type { Model } from "../../catalog/model.ts";
import type { Step } from "../../catalog/replacement.ts";
import { Schema, type FileChanges } from "../../catalog/schema.ts";
import type { Table } from "../../catalog/table.ts";
import { memo } from "../../source/memo.ts";
import { digest } from "../../config/package.ts";
import { isVersioned, stemOf } from "../../libraries/layout.ts";
import type { TableName } from "../../syntax/ddl/changes.ts";
import type { Dialect } from "../../syntax/dialect.ts";
import { isOneDatabase } from "./choice.ts";
import type { Loaded } from "./load.ts";
import { Sequels } from "./sequels.ts";
import type { Source } from "./source.ts";

/** A migration's place: it meets what the first `count` files of its source leave. */
interface Position {
  readonly part: Loaded;
  readonly count: number;
}

/** Two sources may reach one file by imports. The reading that met more of a model's relations is kept. */
function modelsOf(files: readonly FileChanges[]): Model[] {
  const kept = new Map<string, Model>();
  for (const { path, models = [] } of files)
    for (const model of models) {
      const key = JSON.stringify([path, model.name, model.table]);
      if (model.associations.length > (kept.get(key)?.associations.length ?? -1)) kept.set(key, model);
    }
  return [...kept.values()];
}

/** The schema of some files: its sources, the best first, made into one. */
export class ProjectSchema {
  readonly sources: readonly Source[];
  readonly catalog: Catalog;
  /** Those of every source, also where migrations give the tables. */
  readonly models: readonly Model[];
  /** What the best source that says so declares, and the file in which it does. */
  readonly declared: { readonly dialect: Dialect; readonly path: string } | undefined;
  readonly unread: readonly FileChanges[];
  readonly digest: string;
  readonly sequels: Sequels;
  private readonly parts: readonly Loaded[];
  private readonly positions = new Map<string, Position>();
  private readonly stems = new Map<string, Position>();
  private readonly grounded = new Map<Loaded, Schema>();

  constructor(parts: readonly Loaded[]) {
    const schemas = parts.map(({ schema }) => schema);
    const partsOf = (...some: Schema[]): Loaded[] => parts.filter(({ schema }) => some.includes(schema));
    const files = schemas.flatMap((schema) => schema.files);
    this.parts = parts;
    this.sequels = new Sequels(parts, (path) => this.isMigration(path));
    this.sources = parts.map(({ source }) => source);
    this.catalog = combine(schemas, (a, b) =>
      partsOf(a).some((one) => partsOf(b).some((other) => isOneDatabase(one, other))),
    );
    this.models = modelsOf(files);
    this.declared = [...files, ...this.sources.map(({ config, dialect }) => ({ path: config ?? "", dialect }))]
      .flatMap(({ path, dialect }) => (dialect ? { path, dialect } : []))
      .at(0);
    this.unread = files.filter(({ problem }) => problem);
    this.digest = digest(...parts.flatMap((part) => [part.digest, part.source.home]));
    for (const part of parts) this.notePositions(part);
  }

  private notePositions(part: Loaded): void {
    const counts = new Map(part.schema.files.map(({ path }, count) => [path, count]));
    // A migration that a baseline stands for is not replayed, and meets nothing.
    for (const path of part.source.steps) this.positions.set(path, { part, count: counts.get(path) ?? 0 });
  }

  /** A down migration meets what its up migration left. */
  private positionOf(path: string): Position | undefined {
    if (this.positions.has(path) || !isVersioned(path)) return this.positions.get(path);
    if (this.stems.size === 0) for (const [step, position] of this.positions) this.stems.set(stemOf(step), position);
    const up = this.stems.get(stemOf(path));
    return up && { ...up, count: up.count + 1 };
  }

  /** Those that it defines, without views. */
  get tables(): Table[] {
    return this.catalog.all().filter(({ isView, isOnlyMentioned }) => !isView && !isOnlyMentioned);
  }

  defines(name: TableName): boolean {
    const table = this.catalog.find(name);
    return !!table && !table.isOnlyMentioned;
  }

  isMigration(path: string): boolean {
    return !!this.positionOf(path);
  }

  /** What the migrations after this one do. */
  *stepsAfter(path: string): Generator<Step> {
    const position = this.positionOf(path);
    if (!position) return;
    const { schema, source } = position.part;
    for (const file of schema.files.slice(position.count)) {
      if (file.path === path || !source.steps.has(file.path)) continue;
      yield* file.routines ?? [];
      for (const changes of file.statements) yield* changes;
    }
  }

  /** The schema that a file's first statement meets. The caller may change it. */
  catalogFor(path: string): Catalog {
    const position = this.positionOf(path);
    if (!position) return new Catalog(this.catalog);
    const { part, count } = position;
    if (this.parts.length === 1) return part.schema.after(count);
    return memo(this.grounded, part, () => new Schema(part.schema.files, groundOf(part.schema, this.catalog))).after(
      count,
    );
  }
}
