/** A URL as a socket needs it: an IPv6 host has no brackets, and a default port is filled in. */
export const hostAndPortOf = ({ protocol, hostname, port }: URL) => ({
  protocol,
  host: hostname.replace(/^\[(.*)\]$/, '$1'),
  port: Number(port || (protocol === 'https:' ? 443 : 80)),
});
