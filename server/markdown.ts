import type * as lsp from 'vscode-languageserver';

/** Makes any text read as itself in Markdown: no links, images, HTML or emphasis. */
export const escape = (text: string): string =>
  text.replace(/\s+/g, ' ').replace(/[\\`*_[\]<>&|~#!$@]|:(?=\/)|(?<=www)\./gi, '\\$&');

/** For text of the language itself, which never holds a backtick. */
export const codeBlock = (code: string): string => `\`\`\`pio\n${code}\n\`\`\``;

export const markdown = (...paragraphs: (string | undefined | false)[]): lsp.MarkupContent => ({
  kind: 'markdown',
  value: paragraphs.filter(Boolean).join('\n\n'),
});
