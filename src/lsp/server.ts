import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { TextDocument } from "vscode-languageserver-textdocument";
import { CodeActionKind, createConnection, TextDocuments, TextDocumentSyncKind } from "vscode-languageserver/node.js";
import { memo } from "../source/memo.ts";
import { VERSION } from "../config/package.ts";
import type { Flags } from "../config/settings.ts";
import { lintFile } from "../linter/lint-file.ts";
import { collect, type Outcome } from "../linter/result.ts";
import { GitIgnore } from "../project/gitignore.ts";
import { languageOf } from "../source/paths.ts";
import { ParseCache } from "../syntax/script/parse-cache.ts";
import { failureDiagnostic, quickFixes, toDiagnostic } from "./convert.ts";
import { LiveWorkspace } from "./live-workspace.ts";

const TYPING_PAUSE_MS = 30;
const POLL_MS = 1000;
const EXTENSIONS: Readonly<Record<string, string>> = {
  sql: "sql",
  typescript: "ts",
  typescriptreact: "tsx",
  javascript: "js",
  javascriptreact: "jsx",
};

/** A buffer that is not saved, or has no telling name, is named by its language. */
function pathOf({ uri, languageId }: TextDocument): string {
  const path = uri.startsWith("file:") ? fileURLToPath(uri) : resolve("untitled");
  return languageOf(path) || !EXTENSIONS[languageId] || /\.(d|min)\.\w+$/.test(path)
    ? path
    : `${path}.${EXTENSIONS[languageId]}`;
}

export function serve(flags: Flags): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  const workspace = new LiveWorkspace(flags);
  const caches = new Map<string, ParseCache>();
  const timers = new Map<string, NodeJS.Timeout>();
  const logged = new Set<string>();
  let last: Promise<unknown> = Promise.resolve();

  /** One at a time, since two lints of one document would share its cache. */
  const lint = (document: TextDocument): Promise<Outcome> => {
    const path = pathOf(document);
    const text = document.getText();
    const { current } = workspace;
    const cache = memo(caches, document.uri, () => new ParseCache());
    const outcome = last.then(() => {
      cache.nextVersion();
      return languageOf(path) && !new GitIgnore(current.folders).ignores(path)
        ? lintFile(path, current, () => text, cache)
        : {};
    });
    last = outcome;
    return outcome;
  };

  const publish = async (uri: string): Promise<void> => {
    const document = documents.get(uri);
    if (!document) return;
    const { version } = document;
    const outcome = await lint(document);
    const { result, failures = [] } = outcome;
    for (const notice of collect([outcome]).notices.filter((each) => !logged.has(each))) {
      logged.add(notice);
      connection.console.warn(notice);
    }
    if (documents.get(uri)?.version !== version) return;
    connection.tracer.log(`${uri}: parsed ${caches.get(uri)?.parsed} of ${result?.statements ?? 0} statements`);
    await connection.sendDiagnostics({
      uri,
      version,
      diagnostics: [...failures.map(failureDiagnostic), ...(result?.findings.map(toDiagnostic) ?? [])],
    });
  };

  const schedule = ({ uri }: TextDocument): void => {
    clearTimeout(timers.get(uri));
    timers.set(
      uri,
      setTimeout(
        () => void publish(uri).catch((error: unknown) => connection.console.error(String(error))),
        TYPING_PAUSE_MS,
      ),
    );
  };

  const reload = (): void => {
    if (workspace.refresh()) documents.all().forEach(schedule);
  };

  connection.onInitialize(() => ({
    capabilities: {
      textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
      codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
    },
    serverInfo: { name: "sqllint", version: VERSION },
  }));
  connection.onCodeAction(async ({ textDocument, range }) => {
    const document = documents.get(textDocument.uri);
    if (!document) return [];
    const findings =
      (await lint(document)).result?.findings.filter(
        ({ line, endLine }) => line - 1 <= range.end.line && range.start.line <= endLine - 1,
      ) ?? [];
    return findings.flatMap((finding) => quickFixes(finding, document, languageOf(pathOf(document)) ?? "sql"));
  });
  connection.onDidChangeWatchedFiles(reload);
  documents.onDidSave(reload);
  documents.onDidChangeContent(({ document }) => schedule(document));
  documents.onDidClose(({ document: { uri } }) => {
    caches.delete(uri);
    timers.delete(uri);
    void connection.sendDiagnostics({ uri, diagnostics: [] });
  });
  setInterval(reload, POLL_MS).unref();
  documents.listen(connection);
  connection.listen();
}
