import * as vscode from 'vscode';
import * as lsp from 'vscode-languageclient/node';
import { BENCH_SUFFIX } from '../core/bench/schema';
import { LANGUAGES } from './documents';

export function createLanguageClient(cli: string): lsp.LanguageClient {
  const client = new lsp.LanguageClient(
    'pioscope',
    'PIOscope',
    { module: cli, args: ['lsp'], transport: lsp.TransportKind.stdio },
    {
      documentSelector: LANGUAGES.map((language) => ({ language })),
      initializationOptions: () => JSON.parse(JSON.stringify(vscode.workspace.getConfiguration('pioscope'))) as unknown,
      synchronize: {
        configurationSection: 'pioscope',
        fileEvents: vscode.workspace.createFileSystemWatcher(
          `**/{*.pio,*${BENCH_SUFFIX},CMakeLists.txt,CMakeCache.txt}`,
        ),
      },
      middleware: {
        // The editor's own JSON support shows these, from the bench's schema.
        handleDiagnostics: (uri, diagnostics, next) =>
          next(
            uri,
            diagnostics.filter(({ code }) => code !== 'bench-syntax' && code !== 'bench-shape'),
          ),
      },
    },
  );
  client.onDidChangeState(({ newState }) => {
    // The client is ready for more features only once its own start is over.
    if (newState === lsp.State.Running) void client.start().then(() => serveBenches(client));
  });
  return client;
}

/** Benches get only diagnostics and completion. As their formatter too, the server would compete with JSON's. */
function serveBenches(client: lsp.LanguageClient): void {
  const registration = <T>(
    options: T,
  ): { id: string; registerOptions: T & { documentSelector: lsp.DocumentSelector } } => ({
    id: 'bench',
    registerOptions: { ...options, documentSelector: [{ pattern: `**/*${BENCH_SUFFIX}` }] },
  });
  client.getFeature(lsp.DidOpenTextDocumentNotification.method).register(registration({}));
  client.getFeature(lsp.DidCloseTextDocumentNotification.method).register(registration({}));
  const changes = registration({ syncKind: lsp.TextDocumentSyncKind.Incremental } as const);
  client.getFeature(lsp.DidChangeTextDocumentNotification.method).register(changes);
  client.getFeature(lsp.CompletionRequest.method).register(registration({ triggerCharacters: ['"'] }));
}
