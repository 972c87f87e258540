// Which request each feature answers.
import * as lsp from 'vscode-languageserver';
import { benchCompletion } from './bench-completion';
import { codeActions } from './code-actions';
import { codeLenses } from './code-lens';
import { completion } from './completion';
import type { PioDocument } from './document';
import { folding } from './folding';
import { formatting } from './formatting';
import { hover } from './hover';
import { inlayHints } from './inlay-hints';
import { definition, highlights, references } from './navigation';
import { prepareRename, rename } from './rename';
import { LEGEND, semanticTokens } from './semantic-tokens';
import { signatureHelp } from './signature-help';
import { documentSymbols } from './symbols';
import { type Workspace, isBench, pathOf } from './workspace';

export const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: lsp.TextDocumentSyncKind.Incremental,
  completionProvider: { triggerCharacters: ['.', '"'] },
  hoverProvider: true,
  signatureHelpProvider: { triggerCharacters: [' ', ','] },
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  foldingRangeProvider: true,
  semanticTokensProvider: { legend: LEGEND, full: true },
  documentFormattingProvider: true,
  documentRangeFormattingProvider: true,
  codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix] },
  codeLensProvider: {},
  inlayHintProvider: true,
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

export function registerFeatures(connection: lsp.Connection, workspace: Workspace): void {
  /** Makes a handler of a feature of `.pio` files. */
  function feature<Params extends { textDocument: lsp.TextDocumentIdentifier }, Result>(
    answer: (document: PioDocument, params: Params) => Result | undefined,
  ): (params: Params) => Result | null {
    return (params) => {
      const text = workspace.documents.get(params.textDocument.uri);
      return (text && !isBench(text) ? answer(workspace.documentOf(text), params) : undefined) ?? null;
    };
  }

  connection.onCompletion(({ textDocument: { uri }, position }) => {
    const text = workspace.documents.get(uri);
    if (!text) return null;
    return isBench(text)
      ? benchCompletion(text, position, pathOf(uri), workspace.files)
      : completion(workspace.documentOf(text), position);
  });
  connection.onHover(feature((document, { position }) => hover(document, position)));
  connection.onSignatureHelp(feature((document, { position }) => signatureHelp(document, position)));
  connection.onDefinition(feature((document, { position }) => definition(document, position)));
  connection.onReferences(
    feature((document, { position, context }) => references(document, position, context.includeDeclaration)),
  );
  connection.onDocumentHighlight(feature((document, { position }) => highlights(document, position)));
  connection.onPrepareRename(feature((document, { position }) => prepareRename(document, position)));
  connection.onRenameRequest(feature((document, { position, newName }) => rename(document, position, newName)));
  connection.onDocumentSymbol(feature(documentSymbols));
  connection.onWorkspaceSymbol(({ query }) => workspace.symbols.search(query, workspace.sources()));
  connection.onFoldingRanges(feature(folding));
  connection.onDocumentFormatting(feature((document, { options }) => formatting(document, options)));
  connection.onDocumentRangeFormatting(feature((document, { options, range }) => formatting(document, options, range)));
  connection.onCodeAction(feature((document, { range }) => codeActions(document, range)));
  connection.onCodeLens(feature((document) => (workspace.settings.codeLens ? codeLenses(document) : [])));
  connection.languages.semanticTokens.on((params) => feature(semanticTokens)(params) ?? { data: [] });
  connection.languages.inlayHint.on(
    feature((document, { range }) => inlayHints(document, range, workspace.settings.inlayHints)),
  );
}
