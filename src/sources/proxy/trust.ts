import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import tls, { type SecureContext } from 'node:tls';
import { InputError } from '../../base/errors.js';

// Which certificate authorities are trusted for an upstream, and which certificate is shown to it. Both follow the client.

/** Where Debian, Red Hat, SUSE and Alpine keep the system's certificate authorities. */
const BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];

const WINDOWS_ROOTS =
  'Get-ChildItem Cert:\\CurrentUser\\Root | ForEach-Object { "-----BEGIN CERTIFICATE-----"; ' +
  '[Convert]::ToBase64String($_.RawData, 1); "-----END CERTIFICATE-----" }';

/** Commands that print the system's store, for a Node that cannot read it itself. */
const EXPORTERS: Partial<Record<NodeJS.Platform, { program: string; args: string[] }>> = {
  darwin: {
    program: '/usr/bin/security',
    args: ['find-certificate', '-a', '-p', '/Library/Keychains/System.keychain'],
  },
  win32: { program: 'powershell.exe', args: ['-NoProfile', '-NonInteractive', '-Command', WINDOWS_ROOTS] },
};

/** Most of these places are missing on any one machine. The client also goes on without a file that it cannot read. */
function orEmpty(read: () => string): string {
  try {
    return read();
  } catch {
    return '';
  }
}

const textOf = (path: string | undefined) => (path ? orEmpty(() => readFileSync(path, 'utf8')) : '');

const textsIn = (dir: string) =>
  orEmpty(() =>
    readdirSync(dir)
      .map((name) => textOf(join(dir, name)))
      .join('\n'),
  );

function systemStore(env: NodeJS.ProcessEnv): string[] {
  const named = [textOf(env.SSL_CERT_FILE), ...(env.SSL_CERT_DIR?.split(delimiter).map(textsIn) ?? [])];
  const exporter = EXPORTERS[process.platform];
  if (!exporter) return [...named, BUNDLES.reduce((found, path) => found || textOf(path), '')];
  // Node has this from 22.15.
  const { getCACertificates } = tls as { getCACertificates?: (store: 'system') => string[] };
  if (getCACertificates) return [...named, ...getCACertificates('system')];
  return [
    ...named,
    orEmpty(() =>
      execFileSync(exporter.program, exporter.args, { encoding: 'utf8', timeout: 10_000, stdio: 'pipe' }),
    ),
  ];
}

/** Node's own authorities, the system's, and those of NODE_EXTRA_CA_CERTS: what the client trusts. */
function authorities(env: NodeJS.ProcessEnv): string[] {
  const stores =
    env.CLAUDE_CODE_CERT_STORE?.toLowerCase()
      .match(/bundled|system/g)
      ?.join() ?? 'bundled,system';
  const text = [
    ...(stores.includes('bundled') ? tls.rootCertificates : []),
    ...(stores.includes('system') ? systemStore(env) : []),
    textOf(env.NODE_EXTRA_CA_CERTS),
  ].join('\n');
  const all = text.match(/-----BEGIN (?:TRUSTED )?CERTIFICATE-----[^-]+-----END [A-Z ]+-----/g) ?? [];
  // The stores overlap, and may break the lines of one certificate differently.
  return [...new Map(all.map((pem) => [pem.replace(/\s/g, ''), pem])).values()];
}

let context: SecureContext | undefined;

/** For every TLS connection that we open. It is made once, since that takes a tenth of a second. */
export function outboundContext(): SecureContext {
  const { env } = process;
  const cert = textOf(env.CLAUDE_CODE_CLIENT_CERT);
  const key = textOf(env.CLAUDE_CODE_CLIENT_KEY);
  const identity = cert && key ? { cert, key, passphrase: env.CLAUDE_CODE_CLIENT_KEY_PASSPHRASE } : {};
  try {
    context ??= tls.createSecureContext({ ca: authorities(env), ...identity });
    return context;
  } catch {
    throw new InputError(
      'CLAUDE_CODE_CLIENT_CERT, _KEY and _KEY_PASSPHRASE do not give a certificate with its key',
    );
  }
}
