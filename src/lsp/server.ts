import { join } from "node:path";
import { TextDocument } from "vscode-languageserver-textdocument";
import {
  CodeActionKind,
  createConnection,
  ErrorCodes,
  ResponseError,
  TextDocuments,
  TextDocumentSyncKind,
} from "vscode-languageserver/node.js";
import { memo } from "../source/memo.ts";
import { VERSION } from "../config/package.ts";
import type { Flags } from "../config/settings.ts";
import { collect, type Outcome } from "../linter/result.ts";
import { languageOf } from "../source/paths.ts";
import { ParseCache } from "../syntax/script/parse-cache.ts";
import { failureDiagnostic, quickFixes, toDiagnostic } from "./convert.ts";
import { pathOfUri, WorkspaceFolders } from "./workspace-folders.ts";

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
function pathOf({ uri, languageId }: TextDocument, home: string): string {
  const path = pathOfUri(uri) ?? join(home, "untitled");
  return languageOf(path) || !EXTENSIONS[languageId] || /\.(d|min)\.\w+$/.test(path)
    ? path
    : `${path}.${EXTENSIONS[languageId]}`;
}

/** The empty kind stands for all kinds. */
function coversQuickFixes(kind: string): boolean {
  return kind === CodeActionKind.QuickFix || kind === CodeActionKind.Empty;
}

export function serve(flags: Flags): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  const folders = new WorkspaceFolders(flags);
  const caches = new Map<string, ParseCache>();
  const timers = new Map<string, NodeJS.Timeout>();
  const logged = new Set<string>();
  let last: Promise<unknown> = Promise.resolve();
  let tellsOfFolders = false;
  let isShutDown = false;

  /** One at a time, since two lints of one document would share its cache. */
  const lint = (document: TextDocument): Promise<Outcome> => {
    const path = pathOf(document, folders.home);
    const text = document.getText();
    const cache = memo(caches, document.uri, () => new ParseCache());
    const outcome = last.then(() => {
      cache.nextVersion();
      return folders.workspaceOf(path).lint(path, text, cache);
    });
    last = outcome.catch(() => undefined);
    return outcome;
  };

  const publish = async (uri: string): Promise<void> => {
    const document = documents.get(uri);
    if (!document || isShutDown) return;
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
    if (folders.refresh()) documents.all().forEach(schedule);
  };

  connection.onInitialize(({ workspaceFolders, rootUri, capabilities }) => {
    const root = rootUri ? [{ uri: rootUri }] : [];
    folders.change(workspaceFolders?.length ? workspaceFolders : root);
    tellsOfFolders = !!capabilities.workspace?.workspaceFolders;
    return {
      capabilities: {
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
      },
      serverInfo: { name: "sqllint", version: VERSION },
    };
  });
  connection.onInitialized(() => {
    if (!tellsOfFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      folders.change(added, removed);
      documents.all().forEach(schedule);
    });
  });
  connection.onShutdown(() => {
    isShutDown = true;
  });
  connection.onCodeAction(async ({ textDocument, range, context }) => {
    if (isShutDown) return new ResponseError(ErrorCodes.InvalidRequest, "the server has been shut down");
    const document = documents.get(textDocument.uri);
    if (!document || context.only?.some(coversQuickFixes) === false) return [];
    const findings =
      (await lint(document)).result?.findings.filter(
        ({ line, endLine }) => line - 1 <= range.end.line && range.start.line <= endLine - 1,
      ) ?? [];
    return findings.flatMap((finding) =>
      quickFixes(finding, document, languageOf(pathOf(document, folders.home)) ?? "sql"),
    );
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
