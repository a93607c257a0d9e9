import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_CONFIG_PATH, defaultConfig } from '../../scripts/docs/default-config.js';
import { InputError } from '../../src/base/errors.js';
import { loadConfig } from '../../src/config/load.js';
import { DEFAULTS } from '../../src/config/schema.js';
import { scratch } from '../support/scratch.js';

const fileWith = (content, name = 'c.yaml') => join(scratch({ [name]: content }), name);

describe('configuration', () => {
  it('takes a flag over a variable, a variable over the file, and the file over the default', () => {
    const config = loadConfig({
      flags: new Map([['port', '1']]),
      env: { BOOTGAUGE_PORT: '2', BOOTGAUGE_METRICS_PORT: '3', BOOTGAUGE_MIN_BODY_BYTES: '' },
      file: fileWith('port: 4\nmetrics-port: 5\nmin-body-bytes: 6'),
    });
    assert.deepEqual(config, { ...DEFAULTS, port: 1, metricsPort: 3, minBodyBytes: 6 });
  });

  it('reads JSON, UTF-16, a byte order mark and CRLF, and each spelling of a key', () => {
    const files = [
      fileWith('{\n\t"metricsPort": 5\n}', 'c.json'),
      fileWith('\uFEFF\r\nmetrics_port: 5\r\n'),
      fileWith(Buffer.from('\uFEFFmetrics-port: 5\r\n', 'utf16le')),
    ];
    for (const file of files) assert.equal(loadConfig({ env: { BOOTGAUGE_CONFIG: file } }).metricsPort, 5);
  });

  it('replaces a table whole, and keeps the dots in its names', () => {
    const file = fileWith('max-memory-tokens: { CLAUDE.md: 1 }\nmax-server-tokens: { tides: 2 }');
    const config = loadConfig({ file, env: { BOOTGAUGE_MAX_SERVER_TOKENS: 'radio=3' } });
    assert.deepEqual([config.maxMemoryTokens, config.maxServerTokens], [{ 'CLAUDE.md': 1 }, { radio: 3 }]);
  });

  const MISTAKES = {
    'prot: 1': ': unknown key "prot"; config/default.yaml lists the keys',
    'port: 80.5': ': port must be a whole number from 0 to 65535 (got 80.5)',
    'calibration: exact': ': calibration must be weighted or proportional (got "exact")',
    'once: maybe': ': once must be true or false (got "maybe")',
    'upstream: ftp://user:secret@host': ': upstream must be an http:// or https:// URL',
    'metricsPort: 1\nmetrics-port: 2': ': metrics-port is set twice',
    'port: { a: 1 }': ': port must be a whole number from 0 to 65535',
    'prices: { a.b: { input: -1 } }': ': prices must be a number, 0 or more, for input of "a.b"',
    '- port': ': must hold keys and values, such as "port: 8788"',
    'port: 1\nproxy-token: "secret': ':2: not valid YAML or JSON: Missing closing "quote',
  };
  for (const [content, message] of Object.entries(MISTAKES)) {
    it(`names the mistake in ${JSON.stringify(content)}`, () => {
      const file = fileWith(content);
      assert.throws(() => loadConfig({ file }), new InputError(file + message));
    });
  }

  it('refuses a file in a legacy encoding', () => {
    const file = fileWith(Buffer.from('port: 1\ndata-dir: /données', 'latin1'));
    assert.throws(() => loadConfig({ file }), { message: /c\.yaml:2: the text is not UTF-8/ });
  });

  it('names the variable that holds a bad value', () => {
    assert.throws(() => loadConfig({ env: { BOOTGAUGE_PORT: '80x' } }), {
      message: /^BOOTGAUGE_PORT must be/,
    });
  });

  it('has a config/default.yaml that is current, and whose keys give the defaults', () => {
    const text = readFileSync(DEFAULT_CONFIG_PATH, 'utf8');
    assert.equal(text, defaultConfig(), 'run npm run generate:docs');
    const keys = text.match(/(?<=^# )[a-z-]+: [^<\n]+$/gm);
    assert.ok(keys.includes('port: 8788'));
    assert.deepEqual(loadConfig({ file: fileWith(keys.join('\n')) }), DEFAULTS);
  });

  it('accepts config/example.yaml', () => {
    assert.notDeepEqual(loadConfig({ file: 'config/example.yaml' }), DEFAULTS);
  });
});
