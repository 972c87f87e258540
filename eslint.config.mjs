import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const forbid = (files, message, ...patterns) => ({
  files,
  rules: { 'no-restricted-imports': ['error', { patterns: patterns.map((regex) => ({ regex, message })) }] },
});
const layer = (...names) => `^(\\.\\./)+(${names.join('|')})/`;
const VSCODE = '^vscode$';
const LSP = '^vscode-language';
const DAP = '^@vscode/debug';

export default defineConfig(
  { ignores: ['dist', 'out', '.vscode-test'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['test/**/*.ts'],
    extends: [ts.configs.recommended],
    rules: { '@typescript-eslint/no-explicit-any': 'off' },
  },
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  forbid(
    ['core/**'],
    'The core knows no editor, protocol, file or network.',
    ...[VSCODE, LSP, DAP, '^node:', '^(fs|net|path|os|child_process|https?)$'],
    layer('host', 'cli', 'server', 'debug-adapter', 'client'),
  ),
  forbid(
    ['host/**'],
    'This layer serves the others.',
    VSCODE,
    LSP,
    DAP,
    layer('cli', 'server', 'debug-adapter', 'client'),
  ),
  forbid(['server/**'], 'The server runs under any editor.', VSCODE, DAP, layer('cli', 'debug-adapter', 'client')),
  forbid(['debug-adapter/**'], 'The adapter runs under any editor.', VSCODE, LSP, layer('cli', 'server', 'client')),
);
