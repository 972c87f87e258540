import { type Node, findNodeAtOffset } from 'jsonc-parser';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Diagnosed } from '../../core/hackpwm/diagnose';
import { propertiesOf, rangeOf } from '../../core/hackpwm/json';
import type { Block, System } from '../../core/hackpwm/system';
import { type Source, touches } from '../../core/text/source';

/** An open HackPWM file, read and checked. */
export interface SystemsDocument extends Diagnosed {
  text: TextDocument;
  source: Source;
  /** In hertz. */
  clock: number;
}

export interface Spot {
  system?: System;
  block?: Block;
  /** The key whose name or value is there, and that value. */
  key?: string;
  value?: Node;
}

export function spotAt({ systems, root }: SystemsDocument, offset: number): Spot {
  const system = systems.find(({ node }) => touches(rangeOf(node), offset));
  const block = system?.blocks.find(({ node }) => touches(rangeOf(node), offset));
  const node = root && findNodeAtOffset(root, offset, true);
  const property = propertiesOf(node?.parent?.parent).find(({ key, value }) => key === node || value === node);
  return { system, block, key: property?.name, value: property?.value };
}
