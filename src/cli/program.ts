// The list of commands. It runs the one that was asked for, and turns a usage or input error into status 2.
import { Command, CommanderError } from 'commander';
import { InputError } from '../base/errors.js';
import { VERSION } from '../base/version.js';
import { exitWhenWritten, tell } from './output.js';

interface LazyCommand {
  summary: string;
  load(): Promise<{ define(command: Command): void }>;
}

// Only the command that was asked for is loaded: the service alone takes a second to import.
const COMMANDS: Record<string, LazyCommand> = {
  scan: {
    summary: "read Claude Code's transcripts into the history",
    load: () => import('./scan.js'),
  },
  serve: { summary: 'run the proxy and export metrics', load: () => import('./serve.js') },
  run: { summary: 'run a client through a private proxy', load: () => import('./run.js') },
  measure: { summary: "estimate this project's boot, at no cost", load: () => import('./measure.js') },
  analyze: { summary: 'split and count requests in files', load: () => import('./analyze.js') },
  check: { summary: 'hold a boot to a budget or baseline', load: () => import('./check.js') },
  list: { summary: 'list past boots', load: () => import('./list.js') },
  show: { summary: 'show one boot as a tree', load: () => import('./show.js') },
  diff: { summary: 'show what changed between two boots', load: () => import('./diff.js') },
  stats: { summary: 'sum up usage and cost', load: () => import('./stats.js') },
  unused: { summary: 'find what is loaded and never called', load: () => import('./unused.js') },
  trim: { summary: 'measure and apply savings', load: () => import('./trim.js') },
  recap: { summary: 'write up the week as a changelog entry', load: () => import('./recap.js') },
  cache: { summary: 'name what broke the prompt cache', load: () => import('./cache.js') },
  session: { summary: 'show a session turn by turn', load: () => import('./session.js') },
  statusline: {
    summary: "print one line for Claude Code's status line",
    load: () => import('./statusline/command.js'),
  },
  backfill: { summary: "give Prometheus the history's past", load: () => import('./backfill.js') },
  doctor: { summary: 'check the set-up and name its traps', load: () => import('./doctor.js') },
  demo: { summary: 'try it on synthetic data, with no key', load: () => import('./demo.js') },
};

const PROGRAM_FLAGS = ['-h', '--help', '-V', '--version'];

/** With no command, the arguments are those of `serve`. */
function withCommand(args: string[]): string[] {
  const [first] = args;
  const isServe = first === undefined || (first.startsWith('-') && !PROGRAM_FLAGS.includes(first));
  return isServe ? ['serve', ...args] : args;
}

const oneLine = (error: string) => error.replace(/^error: |\s+$/g, '').replace(/\s+/g, ' ');

async function main(args: string[]): Promise<void> {
  const program = new Command('bootgauge')
    .description("Measures what Claude Code's boot context costs. With no command, it serves.")
    .version(VERSION)
    .enablePositionalOptions()
    .configureOutput({ outputError: (text) => tell(oneLine(text)) })
    .exitOverride();
  const wanted = args[0] === 'help' ? args[1] : args[0];
  for (const [name, entry] of Object.entries(COMMANDS)) {
    const command = program.command(name).summary(entry.summary).description(entry.summary);
    if (name === wanted) (await entry.load()).define(command);
  }
  await program.parseAsync(args, { from: 'user' });
}

// A reader such as `head` may leave early, and the service must outlive whoever reads its log.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

try {
  await main(withCommand(process.argv.slice(2)));
} catch (error) {
  if (error instanceof InputError) tell(error.message);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
}
await exitWhenWritten();
