import * as vscode from 'vscode';
import { parseDefaults } from '../core/bench/defaults';
import { type Loaded, load } from '../core/bench/load';
import { editorFiles } from './documents';

export interface Choice {
  loaded: Loaded;
  programName: string | undefined;
}

/** The settings that stand in for a bench. */
export function defaultSettings(): { chip: unknown; clock: unknown } {
  const settings = vscode.workspace.getConfiguration('pioscope');
  return { chip: settings.get('chip'), clock: settings.get('clock') };
}

/** Loads a file, and asks which program to run if it has several. Undefined if the user backs out. */
export async function chooseProgram(path: string, given: object, named?: string): Promise<Choice | undefined> {
  const { defaults } = parseDefaults(given);
  const loaded = load(path, editorFiles(), { ...defaults, programName: named });
  if (!loaded.choices) return { loaded, programName: named };
  const picked = await vscode.window.showQuickPick(loaded.choices, { placeHolder: 'Which program?' });
  return picked === undefined ? undefined : chooseProgram(path, given, picked);
}
