import type { Database } from "../analysis/database.ts";
import { Facts, type Surroundings } from "../analysis/facts.ts";
import type { Catalog } from "../catalog/catalog.ts";
import type { Model } from "../catalog/model.ts";
import type { Step } from "../catalog/replacement.ts";
import type { Sequel } from "../catalog/sequel.ts";
import { Owners } from "../catalog/tenancy.ts";
import type { Settings } from "../config/settings.ts";
import type { Builders } from "../libraries/builders/reader.ts";
import type { Exposure } from "../libraries/platform.ts";
import type { ImportedFiles } from "../project/imported-files.ts";
import type { FileKind } from "../source/file-kind.ts";
import type { Snippet } from "../source/snippet.ts";
import type { Span } from "../syntax/ast.ts";
import type { Dialect } from "../syntax/dialect.ts";
import type { ParseCache } from "../syntax/script/parse-cache.ts";
import { readScript, type Chunk } from "../syntax/script/read-script.ts";
import type { QueryStatement, Statement } from "../syntax/statement.ts";
import type { Origin } from "./diagnostics.ts";
import { hasFilteredVariant } from "./filtered-variants.ts";
import type { Ledger } from "./ledger.ts";
import { readSource, type ReadSource } from "./read-source.ts";

/** A file, and all that its findings depend on. */
export interface Subject {
  readonly file: string;
  /** Where it is on disk, and the files that its imports may lead to. */
  readonly path?: string;
  readonly imported?: ImportedFiles;
  /** The libraries whose methods may build queries in it. */
  readonly builders?: readonly Builders[];
  readonly majors?: ReadonlyMap<string, number>;
  readonly text: string;
  readonly kind: FileKind;
  readonly settings: Settings;
  /** The file's own DDL is applied to it. */
  readonly catalog: Catalog;
  /** What the migrations after it do. */
  readonly laterSteps?: () => Iterable<Step>;
  /** What else is run on its database, and what that database's host opens to clients. */
  readonly sequel?: () => Sequel | undefined;
  readonly exposure?: () => Exposure | undefined;
  readonly models: readonly Model[];
  readonly hasSchema: boolean;
  readonly packageDialect: Dialect | undefined;
  readonly parseCache?: ParseCache | undefined;
  /** Its SQL, where that is not to be read from `text`. */
  readonly source?: ReadSource;
}

export interface Located extends Origin {
  readonly statement: Statement;
  readonly chunk: Chunk;
  readonly database: Database;
  readonly fileKind: FileKind;
}

export function sourceOf(subject: Subject): Promise<ReadSource> {
  if (subject.source) return Promise.resolve(subject.source);
  const { dialect, embedded, tenancy } = subject.settings;
  return readSource(subject.file, subject.text, { ...subject, dialect, embedded, tracesValues: !!tenancy });
}

/** Calls `visit` for each statement of each variant, in order. */
export async function eachStatement(
  snippet: Snippet,
  subject: Subject,
  visit: (located: Located) => void,
  onComment?: (text: string, inFile: Span) => void,
): Promise<void> {
  const { settings, catalog, hasSchema, kind: fileKind } = subject;
  const { dialect, foreignEngine } = snippet;
  const owners = settings.tenancy && new Owners(catalog, settings.tenancy, hasSchema);
  const database = { dialect, catalog, hasSchema, owners, sharding: settings.sharding, homes: settings.homes };
  for (const variant of snippet.variants) {
    const { text, holes } = variant;
    const noteComment = (span: Span): void => onComment?.(text.slice(span.start, span.end), variant.toFile(span));
    for await (const chunk of readScript(text, {
      dialect,
      holes,
      cache: subject.parseCache,
      onComment: noteComment,
      skip: foreignEngine ? `it is written for ${foreignEngine}` : snippet.obstacle,
    })) {
      for (const statement of chunk.statements) visit({ snippet, variant, chunk, statement, database, fileKind });
    }
  }
}

/** With a ledger, it must be called for each of a file's queries, in their order. */
export function factsOf(statement: QueryStatement, located: Located, ledger?: Ledger): Facts {
  const { snippet, variant, database, fileKind } = located;
  const surroundings: Surroundings = {
    database,
    fileKind,
    nesting: snippet.nesting,
    isVariant: snippet.variants.length > 1,
    isOptional: ({ start, end }) => snippet.variants.some(({ text }) => !text.includes(variant.text.slice(start, end))),
    variants: snippet.variants,
    isFallback: variant.isFallback,
    foldsRepeats: variant.foldsRepeats,
    hasFilteredVariant: (where) => hasFilteredVariant(variant, snippet, where),
    isBuilt: !!snippet.codeNames,
    remarkOn: ({ start }) => variant.remarkAt?.(start),
    isJudged: ({ start }) => variant.isJudged?.(start) !== false,
    isSpliced: (span) => {
      const { start, end } = variant.toFile(span);
      return snippet.variants.length > 1 && !snippet.codeNames && end - start !== span.end - span.start;
    },
  };
  return ledger ? ledger.enter(statement, surroundings, located) : new Facts(statement, surroundings);
}
