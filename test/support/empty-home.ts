import { scratch } from './scratch.js';

// Queries that run in this process read the user's Claude Code files, to learn what is needed. No test may depend on
// those of whoever runs it.
process.env.HOME = process.env.USERPROFILE = scratch();
delete process.env.CLAUDE_CONFIG_DIR;
