import { TextDocuments } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { URI } from 'vscode-uri';
import { contextOf } from '../core/bench/context';
import { BENCH_SUFFIX } from '../core/bench/schema';
import type { Files } from '../core/files';
import { nodeFiles } from '../host/files';
import type { PioDocument } from './document';
import { parseSettings } from './settings';
import { SymbolIndex } from './workspace-symbols';

export function pathOf(uri: string): string {
  const parsed = URI.parse(uri);
  return parsed.scheme === 'file' ? parsed.fsPath : uri;
}

export const isBench = ({ uri }: TextDocument): boolean => pathOf(uri).toLowerCase().endsWith(BENCH_SUFFIX);

/** The open documents in front of the disk, each assembled at most once for each change. */
export class Workspace {
  readonly documents = new TextDocuments(TextDocument);
  readonly symbols = new SymbolIndex();
  settings = parseSettings({});
  private readonly assembled = new Map<string, PioDocument>();

  get files(): Files {
    return nodeFiles(this.documents.all().map((text) => [pathOf(text.uri), text.getText()] as const));
  }

  /** Forgets one document, or all of them when something changed that any may depend on. */
  forget(uri?: string): void {
    if (uri === undefined) this.assembled.clear();
    else this.assembled.delete(uri);
  }

  sources(): PioDocument[] {
    return this.documents.all().flatMap((text) => (isBench(text) ? [] : [this.documentOf(text)]));
  }

  documentOf(text: TextDocument): PioDocument {
    const document = this.assembled.get(text.uri) ?? {
      ...contextOf({ path: pathOf(text.uri), text: text.getText() }, this.files, this.settings.defaults),
      text,
    };
    this.assembled.set(text.uri, document);
    return document;
  }
}
