import type { MissSign } from '../../analysis/sessions/miss-signs.js';
import { fieldsOf, stringOf } from '../../base/json.js';
import { blocksIn, type RecordFields } from './records.js';

/** Collects the events in one agent's lines that may explain a cache miss, such as a resume. */
export interface SignReader {
  take(fields: RecordFields): void;
  /** Hands over the signs since the last reply, as a new one begins. */
  drain(): MissSign[];
}

const EXIT_COMMAND = '<command-name>/exit</command-name>';
/** When it loads a session that ended on a message of the user's, the client makes up this reply. */
const REPLY_AT_RESUME = 'No response requested.';

const firstTextOf = ({ content }: RecordFields) => stringOf(blocksIn(content)[0]?.text) ?? '';

/** No line says that a session was resumed, but each of these is followed by a request only if it was. */
function showsResume({ type, attachment, message }: RecordFields): boolean {
  if (type === 'attachment') return fieldsOf(attachment).hookName === 'SessionStart:resume';
  const fields = fieldsOf(message);
  if (type === 'user') return firstTextOf(fields).startsWith(EXIT_COMMAND);
  return fields.model === '<synthetic>' && firstTextOf(fields) === REPLY_AT_RESUME;
}

export function createSignReader(): SignReader {
  const signs = new Set<MissSign>();
  /** The latest value of each setting. A line that does not give one says nothing about it. */
  const settings = new Map<MissSign, string>();

  function follow(sign: MissSign, value: unknown): void {
    if (typeof value !== 'string') return;
    if ((settings.get(sign) ?? value) !== value) signs.add(sign);
    settings.set(sign, value);
  }

  return {
    take(fields) {
      if (fields.subtype === 'microcompact_boundary') signs.add('cleared tool results');
      else if (fields.subtype === 'bridge_status') signs.add('Remote Control');
      else if (showsResume(fields)) signs.add('resume');
      follow('switch of mode', fields.permissionMode);
      follow('effort', fields.effort);
      follow('speed', fieldsOf(fieldsOf(fields.message).usage).speed);
    },
    drain() {
      const drained = [...signs];
      signs.clear();
      return drained;
    },
  };
}
