/** One way in which Messages requests and their replies travel. */
export interface Protocol {
  /** Whether a POST to this path, which may have any prefix, is a call of a model. */
  isCall(path: string): boolean;
}

const PROTOCOLS: Protocol[] = [{ isCall: (path) => /\/v1\/messages\/?$/.test(path) }];

/** The path of a URL or a request target, if the request is a call of a model. */
export function callPath(method: string | undefined, url = ''): string | undefined {
  const [path = ''] = url.split('?', 1);
  return method?.toUpperCase() === 'POST' && PROTOCOLS.some((one) => one.isCall(path)) ? path : undefined;
}
