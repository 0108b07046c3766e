import { keepsNarrowPolicy, mayOpenRows, type Aftermath } from "../analysis/tenancy/row-security.ts";
import { Catalog } from "../catalog/catalog.ts";
import { changesIn, type Sequel } from "../catalog/sequel.ts";
import { isSameTable } from "../catalog/table.ts";
import { Timeline } from "../catalog/timeline.ts";
import { downSectionsOf } from "../libraries/layout.ts";
import type { Span } from "../syntax/ast.ts";
import type { SchemaChange } from "../syntax/ddl/changes.ts";
import { searchPath } from "../syntax/ddl/settings.ts";
import { TemporaryTables } from "../syntax/ddl/temporary.ts";
import { changesOf } from "../syntax/statement.ts";
import type { Located, Subject } from "./statements.ts";

interface Noted extends Pick<Aftermath, "change" | "table" | "catalog"> {
  readonly located: Located;
  /** How many of the file's own changes are done once it has run. */
  readonly done: number;
}

/** What a file still does after one of its changes. */
interface Rest {
  readonly timeline: Timeline;
  readonly from: number;
}

/** In code, only the schema's reading of the file knows which strings run on the way up, and in what order. */
function restOfCode(change: SchemaChange, { own }: Sequel): Rest | undefined {
  const run = [...changesIn(own ? [own] : [])];
  const written = JSON.stringify(change);
  const index = run.findLastIndex((each) => each.action === change.action && JSON.stringify(each) === written);
  return index < 0 ? undefined : { timeline: new Timeline(run), from: index + 1 };
}

/** Keeps those of a file's definitions that can be judged only on the schema as it ends. */
export class Aftermaths {
  private readonly subject: Subject;
  private readonly temporary = new TemporaryTables();
  private readonly own: SchemaChange[] = [];
  private readonly noted: Noted[] = [];
  private downSections: readonly Span[] | undefined;

  constructor(subject: Subject) {
    this.subject = subject;
  }

  /** Call it for each definition, in order, once it is applied. `before` is the catalog that it met. */
  note(located: Located, before: Catalog): void {
    if (!this.lasts(located)) return;
    const { catalog } = located.database;
    const changes = this.temporary.lasting(changesOf(located.statement));
    for (const change of changes.filter(mayOpenRows)) {
      const table =
        change.table && (change.action === "create" ? catalog.inPlaceOf(change.table) : catalog.find(change.table));
      if (!table || this.doesNothing(change, before)) continue;
      this.noted.push({
        located,
        change,
        table,
        catalog: new Catalog(catalog),
        done: this.own.length + changes.length,
      });
    }
    this.own.push(...changes);
  }

  *all(): Generator<readonly [Aftermath, Located]> {
    const sequel = this.noted.length > 0 ? this.subject.sequel?.() : undefined;
    if (!sequel) return;
    const exposure = this.subject.exposure?.();
    const own = new Timeline(this.own);
    for (const noted of this.noted) {
      const { located, change, table, catalog } = noted;
      const rest = located.snippet.isEmbedded ? restOfCode(change, sequel) : { timeline: own, from: noted.done };
      if (!rest || sequel.isOverruledOn(table)) continue;
      // These grow as the table is followed.
      const names = new Set([table.name, ...table.parents]);
      const unordered = (): Iterable<SchemaChange> => sequel.unordered(names);
      const later = function* (): Generator<SchemaChange> {
        yield* rest.timeline.bearingOn(names, rest.from);
        // A search path ends with its file.
        yield searchPath([]);
        yield* sequel.later(names);
      };
      const { start, end } = located.statement;
      yield [{ start, end, change, table, catalog, exposure, later, unordered }, located];
    }
  }

  private lasts({ chunk, snippet, fileKind }: Located): boolean {
    if (fileKind === "test" || fileKind === "seed" || (snippet.dialect ?? "postgresql") !== "postgresql") return false;
    if (snippet.isEmbedded) return true;
    this.downSections ??= downSectionsOf(this.subject.text);
    return !this.downSections.some(({ start, end }) => start <= chunk.start && chunk.start < end);
  }

  /** Whether an IF EXISTS or IF NOT EXISTS may pass it over. */
  private doesNothing(change: SchemaChange, before: Catalog): boolean {
    const { table } = change;
    if (!table) return true;
    // Any other file meets the schema as it ends, with the file's own definitions in it.
    const meetsItsPast = this.subject.kind === "migration";
    if (change.action === "create-policy") return meetsItsPast && keepsNarrowPolicy(before.find(table), change.policy);
    if (change.action !== "create") return !!change.ifPresent && !before.find(table)?.isComplete;
    if (!change.ifAbsent) return false;
    if (meetsItsPast) return !!before.inPlaceOf(table);
    return this.own.some((each) => each.action === "create" && each.table && isSameTable(each.table, table));
  }
}
