import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { LRUCache } from 'lru-cache';
import { fieldsOf, stringOf } from '../../base/json.js';
import type { Headers } from '../../wire/request.js';
import { parseLine, type Fields } from './records.js';

/** What the files around a transcript say of whose it is. */
export interface TranscriptOrigin {
  /** The client's id for this installation, from which the `user` label is made. */
  deviceId?: string;
  agentType?: string;
  /** Whether it is a skill that the model called and that runs as a subagent. One that the user typed has no depth. */
  isCalledSkill: boolean;
  /** The labels that the client's settings have it send as headers, when it runs in this folder. */
  labelsIn(workingDirectory: string | undefined): Headers;
}

const MAX_FILE_BYTES = 64 * 2 ** 20;
const LABEL_HEADER = /^(x-bootgauge-(?:user|project)):(.*)$/gim;

function readFields(path: string): Fields {
  try {
    const stats = statSync(path);
    return (stats.isFile() && stats.size < MAX_FILE_BYTES && parseLine(readFileSync(path))) || {};
  } catch {
    return {};
  }
}

/** These files may also hold credentials, so only what is taken from them is kept. */
const settings = new LRUCache<string, { userId?: string; labels?: Headers }>({
  max: 1000,
  ttl: 2000,
  memoMethod(path) {
    const { userID, env } = readFields(path);
    const found = stringOf(fieldsOf(env).ANTHROPIC_CUSTOM_HEADERS)?.matchAll(LABEL_HEADER);
    const labels = found && [...found].map(([, name = '', value]) => [name.toLowerCase(), value] as const);
    return { userId: stringOf(userID), labels: labels && Object.fromEntries(labels) };
  },
});

/** The client's config directory, which has `projects` in it. */
function configFolderOf(path: string): string | undefined {
  for (let folder = dirname(path); dirname(folder) !== folder; folder = dirname(folder)) {
    if (basename(folder) === 'projects') return dirname(folder);
  }
  return undefined;
}

/** It is beside `~/.claude`, but inside a folder that CLAUDE_CONFIG_DIR names. */
function stateFileOf(folder: string): string {
  const beside = `${folder}.json`;
  return basename(folder) === '.claude' && existsSync(beside) ? beside : join(folder, '.claude.json');
}

/** `path` is undefined for standard input. `user` is a label to give in place of any other. */
export function originOf(path: string | undefined, user: string | null = null): TranscriptOrigin {
  const folder = path && configFolderOf(resolve(path));
  const isSubagents = path !== undefined && basename(path).startsWith('agent-');
  const meta = isSubagents ? readFields(path.replace(/\.jsonl$/, '.meta.json')) : {};
  return {
    deviceId: folder && settings.memo(stateFileOf(folder)).userId,
    agentType: stringOf(meta.agentType),
    isCalledSkill: meta.spawnDepth !== undefined && meta.toolUseId === undefined,
    labelsIn(cwd) {
      const strongestFirst = [
        ...(cwd ? ['settings.local.json', 'settings.json'].map((name) => join(cwd, '.claude', name)) : []),
        ...(folder ? [join(folder, 'settings.json')] : []),
      ];
      const labels = strongestFirst.map((file) => settings.memo(file).labels).find(Boolean);
      return user === null ? (labels ?? {}) : { ...labels, 'x-bootgauge-user': user };
    },
  };
}
