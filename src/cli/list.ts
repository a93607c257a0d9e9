import { InvalidArgumentError, type Command } from 'commander';
import { plural } from '../base/numbers.js';
import { renderList } from '../outputs/report/list.js';
import type { Format } from '../outputs/report/table.js';
import {
  explain,
  positiveInteger,
  report,
  transcriptPaths,
  withHistory,
  withProfile,
} from './history-options.js';
import { withFormat } from './options.js';

interface Options {
  format: Format;
  limit: number;
  search?: string;
}

function someText(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('It must be some text.');
  return text;
}

function whyNotFound({ sessions, files }: { sessions: string[]; files: number }): string {
  if (files === 0) return 'There are no transcripts to search. "bootgauge scan PATH" adds a folder of them.';
  if (sessions.length === 0) return `None of ${plural(files, 'transcript')} has that text.`;
  return `The text is in ${plural(sessions.length, 'session')}, but in none with a boot that matches.`;
}

export function define(command: Command): void {
  withFormat(withProfile(withHistory(command)))
    .option('--limit <n>', 'how many boots, newest first', positiveInteger, 50)
    .option('--search <text>', 'only sessions whose transcript has this text, in any case', someText)
    .action(async ({ format, limit, search }: Options) => {
      let count = 0;
      let bootless: string[] = [];
      await report(command, async ({ history, filter }) => {
        if (!history.last(filter)) return undefined;
        const found =
          search === undefined
            ? undefined
            : (await import('../sources/transcripts/text.js')).searchSessions(
                transcriptPaths(history),
                search,
              );
        const boots = history.boots({ ...filter, sessions: found?.sessions }, limit + 1);
        count = boots.length;
        // A fork has no boot of its own.
        bootless = (found?.sessions ?? []).filter((id) => history.boots({ sessions: [id] }, 1).length === 0);
        if (count > 0 || !found) return renderList(boots.slice(0, limit), format);
        if (bootless.length === 0) explain(whyNotFound(found), format);
        return '';
      });
      for (const id of bootless.slice(0, limit)) {
        explain(
          `The text is in a session with no boot of its own, such as a fork: claude --resume ${id}`,
          format,
        );
      }
      if (count > limit) process.stderr.write(`These are the latest ${limit}; --limit shows more.\n`);
    });
}
