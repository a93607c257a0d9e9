#!/usr/bin/env node
// The status line is drawn after every reply, and has no time to load the parser of the command line.
const [, , name, ...args] = process.argv;
let isDone = false;
if (name === 'statusline') {
  const { runQuickly } = await import('./statusline/line.js');
  isDone = await runQuickly(args);
}
if (!isDone) {
  const { HISTORY_COMMANDS } = await import('./history-commands.js');
  await (HISTORY_COMMANDS.includes(name ?? '') ? import('./bundled.js') : import('./program.js'));
}
