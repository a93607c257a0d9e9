// Boots the client once in this folder, as `trim` does first, with managed settings from a folder of the test's own.
// Prints the boot's model and its findings. Usage: boot-once.mjs MANAGED_DIR [the client's arguments]
import { gatherFindings } from '../../../dist/actions/trim/findings.js';
import { startTrials } from '../../../dist/actions/trim/trials.js';
import { loadCounter } from '../../../dist/analysis/tokens/counter.js';
import { currentEnvironment } from '../../../dist/client/environment.js';
import { readSetup } from '../../../dist/client/setup.js';
import { DEFAULTS } from '../../../dist/config/schema.js';

const [managedDir, ...args] = process.argv.slice(2);
const setup = readSetup(args, { ...currentEnvironment(), managedDir });
const listeners = { onNotice: console.error, onWait: () => () => undefined };
const trials = await startTrials(setup, DEFAULTS, await loadCounter(), listeners);
const evidence = { latestBoots: [], subagents: [] };
const findings = await gatherFindings({ trials, setup, evidence, trims: [], hookPlugins: [], spareBoots: 0 });
console.log(JSON.stringify({ model: trials.base.boot.profile.model, findings }));
