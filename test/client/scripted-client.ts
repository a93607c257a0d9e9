import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { bootRequest } from '../support/requests.js';
import { scratch } from '../support/scratch.js';

/**
 * A program named `claude`, for what the real one cannot be made to do. Its script has `args`, and
 * `boot()`, which sends a boot with the prompt after `-p` to the base URL.
 */
export function scriptedClient(script, boot = bootRequest({ prompt: 'PROMPT' })) {
  const source = `#!${process.execPath}
    const args = process.argv.slice(2);
    const { request, headers } = ${JSON.stringify(boot)};
    const body = JSON.stringify(request).replace('PROMPT', args[args.indexOf('-p') + 1]);
    const url = process.env.ANTHROPIC_BASE_URL + '/v1/messages';
    const boot = async () => (await fetch(url, { method: 'POST', headers, body })).text();
    (async () => { ${script} })();`;
  const path = join(scratch({ claude: source }), 'claude');
  chmodSync(path, 0o755);
  return path;
}
