import { useEffect, useState } from 'preact/hooks';

export interface Loaded<Value> {
  value?: Value;
  error?: string;
}

/** Paths are relative, so that the page works behind a proxy that gives it a prefix. */
export const apiPath = (name: string, parameters: Record<string, string> = {}): string =>
  `api/${name}?${new URLSearchParams(parameters).toString()}`.replace(/\?$/, '');

async function load<Value>(path: string, signal: AbortSignal): Promise<Loaded<Value>> {
  // fetch refuses an address with a password in it, which the page's own may have.
  const response = await fetch(new URL(path, location.origin + location.pathname), { signal });
  const body: unknown = await response.json();
  return response.ok ? { value: body as Value } : { error: (body as { error: string }).error };
}

/** Loads a path, and again whenever `revision` changes. What was loaded stays until the next has come. */
export function useApi<Value>(path: string | undefined, revision: unknown): Loaded<Value> {
  const [loaded, setLoaded] = useState<Loaded<Value> & { path?: string }>({});
  useEffect(() => {
    if (path === undefined) {
      setLoaded({});
      return undefined;
    }
    const request = new AbortController();
    load<Value>(path, request.signal).then(
      (result) => setLoaded({ ...result, path }),
      () => {
        if (request.signal.aborted) return;
        setLoaded((last) => (last.path === path ? last : { error: 'bootgauge does not answer' }));
      },
    );
    return () => request.abort();
  }, [path, revision]);
  return loaded;
}
