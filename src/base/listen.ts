import { once } from 'node:events';
import { BlockList, isIP, isIPv6, type AddressInfo, type Server } from 'node:net';
import { Server as TlsServer } from 'node:tls';
import { codeOf, InputError, systemCause } from './errors.js';

export interface Address {
  host: string;
  port: number;
  /** The flag that sets the port, such as `--metrics-port`, for the error message. */
  flag: string;
}

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet('127.0.0.0', 8);
LOOPBACK.addAddress('::1', 'ipv6');

/** Takes a name or an address, with or without the brackets that IPv6 has in a URL. */
export function isLoopback(host: string): boolean {
  if (host === '127.0.0.1') return true;
  const address = host.replace(/^\[(.*)\]$/, '$1').toLowerCase();
  return isIP(address) ? LOOPBACK.check(address, isIPv6(address) ? 'ipv6' : 'ipv4') : address === 'localhost';
}

/** Listens, and returns the URL at which this machine reaches the server. */
export async function listen(server: Server, { host, port, flag }: Address): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const code = codeOf(error);
    if (code === 'EADDRINUSE') throw new InputError(`port ${port} is in use; choose another with ${flag}`);
    const culprit = code === 'EACCES' ? flag : flag.replace(/port$/, 'host');
    throw new InputError(`cannot listen on ${host}:${port}: ${systemCause(error)}; check ${culprit}`);
  }
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  const scheme = server instanceof TlsServer ? 'https' : 'http';
  const bound = server.address() as AddressInfo;
  return `${scheme}://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${bound.port}`;
}
