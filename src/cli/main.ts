#!/usr/bin/env node
// The status line is drawn after every reply, and has no time to load the parser of the command line.
const [, , name, ...args] = process.argv;
const isDone = name === 'statusline' && (await (await import('./statusline/line.js')).runQuickly(args));
if (!isDone) await import('./program.js');
