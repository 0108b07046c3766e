import {
  CodeActionKind,
  createConnection,
  ErrorCodes,
  ResponseError,
  TextDocumentSyncKind,
} from "vscode-languageserver/node.js";
import { VERSION } from "../config/package.ts";
import type { Flags } from "../config/settings.ts";
import { OpenDocuments } from "./open-documents.ts";
import { WorkspaceFolders } from "./workspace-folders.ts";

const POLL_MS = 1000;

/** The empty kind stands for all kinds. */
function coversQuickFixes(kind: string): boolean {
  return kind === CodeActionKind.QuickFix || kind === CodeActionKind.Empty;
}

export function serve(flags: Flags): void {
  const connection = createConnection(process.stdin, process.stdout);
  const folders = new WorkspaceFolders(flags);
  const documents = new OpenDocuments(connection, folders);
  let tellsOfFolders = false;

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
      documents.scheduleAll();
    });
  });
  connection.onShutdown(() => {
    documents.isShutDown = true;
  });
  connection.onCodeAction(async ({ textDocument, range, context }) => {
    if (documents.isShutDown) return new ResponseError(ErrorCodes.InvalidRequest, "the server has been shut down");
    return context.only?.some(coversQuickFixes) === false ? [] : documents.fixesIn(textDocument.uri, range);
  });
  connection.onDidChangeWatchedFiles(() => documents.reload());
  setInterval(() => documents.reload(), POLL_MS).unref();
  documents.listen();
  connection.listen();
}
