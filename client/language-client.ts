import * as vscode from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';
import { BENCH_SUFFIX } from '../core/bench/schema';
import { LANGUAGES } from './documents';

export function createLanguageClient(cli: string): LanguageClient {
  return new LanguageClient(
    'pioscope',
    'PIOscope',
    { module: cli, args: ['lsp'], transport: TransportKind.stdio },
    {
      documentSelector: [...LANGUAGES.map((language) => ({ language })), { pattern: `**/*${BENCH_SUFFIX}` }],
      initializationOptions: () => JSON.parse(JSON.stringify(vscode.workspace.getConfiguration('pioscope'))) as unknown,
      synchronize: {
        configurationSection: 'pioscope',
        fileEvents: vscode.workspace.createFileSystemWatcher(`**/*{.pio,${BENCH_SUFFIX}}`),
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
}
