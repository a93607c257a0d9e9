import envPaths from 'env-paths';
import { expected, integer, optional, text, type Setting } from '../setting.js';

// On Linux the history belongs in XDG's state directory, which env-paths calls `log`. macOS and Windows have none.
const paths = envPaths('bootgauge', { suffix: '' });
const stateDirectory = ['darwin', 'win32'].includes(process.platform) ? paths.data : paths.log;

/** True stands for the client's own folder. */
const transcripts: Setting<string | boolean> = {
  doc: "also follow Claude Code's transcripts, in its own folder or in this one",
  default: false,
  placeholder: 'dir',
  isValueOptional: true,
  parse(value) {
    if (value === true || value === 'true') return true;
    if (value === false || value === 'false' || value === null) return false;
    return typeof value === 'string' && value !== '' ? value : expected('a folder, true or false');
  },
};

export const HISTORY_SETTINGS = {
  'data-dir': text('folder of the history', stateDirectory, 'path'),
  'retention-days': integer('history older than this is removed; 0 keeps all of it', 400),
  transcripts,
  'transcripts-user': optional(
    text("their user label, where the client's .claude.json is out of reach", '', 'name'),
  ),
};
