import { BlockList, isIP } from 'node:net';
import { InputError } from '../../base/errors.js';
import { hostAndPortOf } from '../../base/url.js';

// Which proxy of the company's a request goes through. Where Claude Code has a rule, this follows it.

export const isSocks = (proxy = ''): boolean => /^socks\w*:/i.test(proxy);

function isInRange(host: string, range: string): boolean {
  const [address = '', bits] = range.split('/');
  if (isIP(host) === 0 || isIP(host) !== isIP(address)) return false;
  const family = isIP(host) === 4 ? 'ipv4' : 'ipv6';
  const allBits = family === 'ipv4' ? 32 : 128;
  if (bits !== undefined && !(/^\d+$/.test(bits) && Number(bits) <= allBits)) return false;
  const list = new BlockList();
  list.addSubnet(address, Number(bits ?? allBits), family);
  return list.check(host, family);
}

function isExempt(url: URL, env: NodeJS.ProcessEnv): boolean {
  const { host, port } = hostAndPortOf(url);
  const entries = `${env.no_proxy ?? ''},${env.NO_PROXY ?? ''}`.toLowerCase().split(/[\s,]+/);
  return entries.some((entry) => {
    if (isInRange(host, entry)) return true;
    const [, name = entry, onlyPort = port] = /^(.+):(\d+)$/.exec(entry) ?? [];
    if (Number(onlyPort) !== port) return false;
    if (name.startsWith('*')) return host.endsWith(name.slice(1));
    return name.startsWith('.') ? `.${host}`.endsWith(name) : url.hostname === name;
  });
}

/** The proxy that the environment names for a URL, unless NO_PROXY exempts it. */
export function outboundProxy(url: URL, env = process.env): URL | undefined {
  const names = [...(url.protocol === 'https:' ? ['HTTPS_PROXY'] : []), 'HTTP_PROXY', 'ALL_PROXY'];
  const name = names.flatMap((one) => [one.toLowerCase(), one]).find((one) => env[one]);
  const value = name && env[name];
  if (!value || isExempt(url, env)) return undefined;
  // A SOCKS proxy in ALL_PROXY is meant for other programs. Claude Code ignores it too.
  if (/^all_proxy$/i.test(name) && isSocks(value)) return undefined;
  const proxy = value.includes('://') ? value : `http://${value}`;
  if (/^https?:/i.test(proxy) && URL.canParse(proxy)) return new URL(proxy);
  throw new InputError(`${name} must be an http:// or https:// URL; SOCKS is not supported`);
}
