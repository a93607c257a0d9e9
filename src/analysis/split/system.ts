import { stringOf } from '../../base/json.js';
import { coreKey } from '../../model/names.js';
import type { MessagesRequest } from '../../wire/request.js';
import { BILLING_HEADER } from '../sessions/identity.js';
import { blocksOf } from './blocks.js';
import { piecesOf, rowOf, rowsOf } from './cut.js';
import { cutParts } from './parts.js';
import type { Scene } from './recogniser.js';
import type { Row } from './row.js';
import { cutSections } from './sections.js';

export function splitSystem(system: MessagesRequest['system'], scene: Scene): Row[] {
  return blocksOf(system ?? [], '/system').flatMap(({ block, origin }): Row[] => {
    const text = stringOf(block.text) ?? '';
    if (text.startsWith(BILLING_HEADER) && !text.trimEnd().includes('\n')) {
      return [rowOf(coreKey('reminder', 'billing header'), origin, '', { kind: 'free' })];
    }
    return rowsOf(piecesOf(text, cutParts(text, { between: cutSections }, scene)), origin);
  });
}
