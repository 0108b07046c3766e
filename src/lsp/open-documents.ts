import { join } from "node:path";
import { TextDocument } from "vscode-languageserver-textdocument";
import { TextDocuments, type CodeAction, type Connection, type Range } from "vscode-languageserver/node.js";
import { memo } from "../source/memo.ts";
import { collect, type Outcome } from "../linter/result.ts";
import { languageOf } from "../source/paths.ts";
import { ParseCache } from "../syntax/script/parse-cache.ts";
import { failureDiagnostic, quickFixes, toDiagnostic } from "./convert.ts";
import { pathOfUri, type WorkspaceFolders } from "./workspace-folders.ts";

const TYPING_PAUSE_MS = 30;
const EXTENSIONS: Readonly<Record<string, string>> = {
  sql: "sql",
  typescript: "ts",
  typescriptreact: "tsx",
  javascript: "js",
  javascriptreact: "jsx",
};

/** A buffer that is not saved, or has no telling name, is named by its language. */
function pathOf({ uri, languageId }: TextDocument, home: string): string {
  const path = pathOfUri(uri) ?? join(home, "untitled");
  return languageOf(path) || !EXTENSIONS[languageId] || /\.(d|min)\.\w+$/.test(path)
    ? path
    : `${path}.${EXTENSIONS[languageId]}`;
}

/** Lints the documents that the editor has open, and publishes what it finds. */
export class OpenDocuments {
  isShutDown = false;
  private readonly documents = new TextDocuments(TextDocument);
  private readonly connection: Connection;
  private readonly folders: WorkspaceFolders;
  private readonly caches = new Map<string, ParseCache>();
  private readonly timers = new Map<string, NodeJS.Timeout>();
  private readonly logged = new Set<string>();
  private last: Promise<unknown> = Promise.resolve();

  constructor(connection: Connection, folders: WorkspaceFolders) {
    this.connection = connection;
    this.folders = folders;
  }

  listen(): void {
    const { documents, connection } = this;
    documents.onDidSave(() => this.reload());
    documents.onDidChangeContent(({ document }) => this.schedule(document));
    documents.onDidClose(({ document: { uri } }) => {
      this.caches.delete(uri);
      this.timers.delete(uri);
      void connection.sendDiagnostics({ uri, diagnostics: [] });
    });
    documents.listen(connection);
  }

  /** Lints all again if a setting or a schema has changed. */
  reload(): void {
    if (this.folders.refresh()) this.scheduleAll();
  }

  scheduleAll(): void {
    for (const document of this.documents.all()) this.schedule(document);
  }

  async fixesIn(uri: string, { start, end }: Range): Promise<CodeAction[]> {
    const document = this.documents.get(uri);
    if (!document) return [];
    const { result } = await this.lint(document);
    const language = languageOf(pathOf(document, this.folders.home)) ?? "sql";
    const findings = result?.findings.filter(({ line, endLine }) => line - 1 <= end.line && start.line <= endLine - 1);
    return findings?.flatMap((finding) => quickFixes(finding, document, language)) ?? [];
  }

  private schedule({ uri }: TextDocument): void {
    const publish = (): void =>
      void this.publish(uri).catch((error: unknown) => this.connection.console.error(String(error)));
    clearTimeout(this.timers.get(uri));
    this.timers.set(uri, setTimeout(publish, TYPING_PAUSE_MS));
  }

  /** One at a time, since two lints of one document would share its cache. */
  private lint(document: TextDocument): Promise<Outcome> {
    const path = pathOf(document, this.folders.home);
    const text = document.getText();
    const cache = memo(this.caches, document.uri, () => new ParseCache());
    const outcome = this.last.then(() => {
      cache.nextVersion();
      return this.folders.workspaceOf(path).lint(path, text, cache);
    });
    this.last = outcome.catch(() => undefined);
    return outcome;
  }

  private async publish(uri: string): Promise<void> {
    const { connection, documents, logged } = this;
    const document = documents.get(uri);
    if (!document || this.isShutDown) return;
    const { version } = document;
    const outcome = await this.lint(document);
    const { result, failures = [] } = outcome;
    for (const notice of collect([outcome]).notices.filter((each) => !logged.has(each))) {
      logged.add(notice);
      connection.console.warn(notice);
    }
    if (documents.get(uri)?.version !== version) return;
    connection.tracer.log(`${uri}: parsed ${this.caches.get(uri)?.parsed} of ${result?.statements ?? 0} statements`);
    await connection.sendDiagnostics({
      uri,
      version,
      diagnostics: [...failures.map(failureDiagnostic), ...(result?.findings.map(toDiagnostic) ?? [])],
    });
  }
}
