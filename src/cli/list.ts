import { InvalidArgumentError, type Command } from 'commander';
import { findBoots, type BootList } from '../actions/list.js';
import { renderList } from '../outputs/report/list.js';
import { noBootOfItsOwnMessage, textNotFoundMessage } from '../outputs/report/nothing-found.js';
import type { Format } from '../outputs/report/table.js';
import { askHistory } from './ask-history.js';
import { positiveInteger, withHistory, withProfileFilter } from './history-options.js';
import { withFormat } from './options.js';
import { explain } from './output.js';

interface ListFlags {
  format: Format;
  limit: number;
  search?: string;
}

function someText(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('It must be some text.');
  return text;
}

export function define(command: Command): void {
  withFormat(withProfileFilter(withHistory(command)))
    .option('--limit <n>', 'how many boots, newest first', positiveInteger, 50)
    .option('--search <text>', 'only sessions whose transcript has this text, in any case', someText)
    .action(async (flags: ListFlags) => {
      const list = await askHistory(command, (opened) => findBoots(opened, flags.limit, flags.search));
      if (list) printList(list, flags);
    });
}

function printList(
  { boots, hasMore, search, sessionsWithoutBoot }: BootList,
  { format, limit }: ListFlags,
): void {
  if (boots.length > 0 || !search) process.stdout.write(renderList(boots, format));
  else if (sessionsWithoutBoot.length === 0) explain(textNotFoundMessage(search), format);
  for (const session of sessionsWithoutBoot) explain(noBootOfItsOwnMessage(session), format);
  if (hasMore) process.stderr.write(`These are the latest ${limit}; --limit shows more.\n`);
}
