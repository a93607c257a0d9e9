import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import { InputError, systemCause } from '../../base/errors.js';
import type { Config } from '../../config/schema.js';

export interface Tls {
  cert: string;
  key: string;
}

function readPem(path: string, flag: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${systemCause(error)}; check ${flag}`);
  }
}

function check(tls: Partial<Tls>, fault: string): void {
  try {
    if (Object.values(tls).includes('')) throw new Error('empty');
    createSecureContext(tls);
  } catch {
    throw new InputError(fault);
  }
}

/** The certificate and key that both ports serve, if TLS is on. */
export function readTls({ tlsCert, tlsKey }: Pick<Config, 'tlsCert' | 'tlsKey'>): Tls | undefined {
  if (tlsCert === null && tlsKey === null) return undefined;
  if (tlsCert === null || tlsKey === null) throw new InputError('TLS needs both --tls-cert and --tls-key');
  const cert = readPem(tlsCert, '--tls-cert');
  const key = readPem(tlsKey, '--tls-key');
  check({ cert }, `${tlsCert} is not a PEM certificate; check --tls-cert`);
  check({ key }, `${tlsKey} is not a PEM private key with no passphrase; check --tls-key`);
  check({ cert, key }, `${tlsKey} is not the key of ${tlsCert}; check --tls-cert and --tls-key`);
  return { cert, key };
}
