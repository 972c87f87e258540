// Wires the features to the protocol.
import * as lsp from 'vscode-languageserver/node';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { parseDefaults } from '../core/bench/defaults';
import { completion } from './completion';
import { benchDiagnostics, diagnostics } from './diagnostics';
import type { PioDocument } from './document';
import { hover } from './hover';
import { Workspace, isBench, pathOf } from './workspace';

const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: lsp.TextDocumentSyncKind.Incremental,
  completionProvider: { triggerCharacters: ['.'] },
  hoverProvider: true,
};

export function listen(connection: lsp.Connection): void {
  const documents = new lsp.TextDocuments(TextDocument);
  const workspace = new Workspace(() => documents.all());
  const stale = new Set<string>();

  function publish(): void {
    for (const text of documents.all().filter(({ uri }) => stale.has(uri))) {
      const found = isBench(text)
        ? benchDiagnostics(text, pathOf(text.uri), workspace.files)
        : diagnostics(workspace.documentOf(text));
      void connection.sendDiagnostics({ uri: text.uri, version: text.version, diagnostics: found });
    }
    stale.clear();
  }

  /** A source bears on itself and on benches. Anything else may bear on every document. */
  function changed(source?: TextDocument): void {
    if (stale.size === 0) setImmediate(publish);
    workspace.forget(source?.uri);
    for (const text of documents.all()) if (!source || text === source || isBench(text)) stale.add(text.uri);
  }

  function configure(settings: unknown): void {
    const { defaults, bad } = parseDefaults(settings ?? {});
    for (const { key, message } of bad) {
      void connection.sendNotification(lsp.ShowMessageNotification.type, {
        type: lsp.MessageType.Warning,
        message: `The setting pioscope.${key} is ignored. ${message}`,
      });
    }
    workspace.defaults = defaults;
    changed();
  }

  /** Makes a handler of a feature of `.pio` files. */
  function feature<Params extends { textDocument: lsp.TextDocumentIdentifier }, Result>(
    answer: (document: PioDocument, params: Params) => Result | undefined,
  ): (params: Params) => Result | null {
    return (params) => {
      const text = documents.get(params.textDocument.uri);
      return (text && !isBench(text) ? answer(workspace.documentOf(text), params) : undefined) ?? null;
    };
  }

  connection.onInitialize(({ initializationOptions }) => {
    configure(initializationOptions);
    return { capabilities: CAPABILITIES, serverInfo: { name: 'PIOscope' } };
  });
  connection.onDidChangeConfiguration(({ settings }) => configure((settings as { pioscope?: unknown })?.pioscope));
  connection.onDidChangeWatchedFiles(() => changed());
  documents.onDidChangeContent(({ document }) => changed(isBench(document) ? undefined : document));
  documents.onDidClose(({ document }) => {
    void connection.sendDiagnostics({ uri: document.uri, diagnostics: [] });
    changed();
  });

  connection.onCompletion(feature((document, { position }) => completion(document, position)));
  connection.onHover(feature((document, { position }) => hover(document, position)));

  documents.listen(connection);
  connection.listen();
}

export function serve(input: NodeJS.ReadableStream, output: NodeJS.WritableStream): void {
  listen(lsp.createConnection(input, output));
}
