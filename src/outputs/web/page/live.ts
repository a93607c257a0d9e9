import { useEffect, useState } from 'preact/hooks';
import type { Profile } from '../../../model/profile.js';
import { apiPath } from './api.js';

/** The page's connection to the service, whose events tell it when to reload. */
export interface Live {
  state: 'connecting' | 'live' | 'offline';
  /** Goes up when there may be new boots. */
  revision: number;
  /** Goes up each time that the service is reached: anything may have changed meanwhile. */
  connection: number;
}

/** A busy service announces many boots a second, and one reload serves them all. */
const GATHER_MS = 1000;
const RETRY_MS = 2000;

type IsNews = (profile: Profile) => boolean;

function follow(isNews: IsNews, update: (change: (live: Live) => Live) => void): () => void {
  let source: EventSource | undefined;
  let gathering: number | undefined;
  let retrying: number | undefined;

  function disconnect(): void {
    source?.close();
    clearTimeout(retrying);
  }

  function connect(): void {
    disconnect();
    // A browser opens six connections to a host. Hidden tabs would use them up.
    if (document.hidden) return;
    source = new EventSource(apiPath('events'));
    source.addEventListener('open', () =>
      update((live) => ({ state: 'live', revision: live.revision + 1, connection: live.connection + 1 })),
    );
    source.addEventListener('boot', ({ data }: MessageEvent<string>) => {
      if (!isNews((JSON.parse(data) as { profile: Profile }).profile)) return;
      gathering ??= window.setTimeout(() => {
        gathering = undefined;
        update((live) => ({ ...live, revision: live.revision + 1 }));
      }, GATHER_MS);
    });
    // The browser's own retry gives up for good when a gateway answers 502.
    source.addEventListener('error', () => {
      disconnect();
      retrying = window.setTimeout(connect, RETRY_MS);
      update((live) => ({ ...live, state: 'offline' }));
    });
  }

  connect();
  document.addEventListener('visibilitychange', connect);
  return () => {
    document.removeEventListener('visibilitychange', connect);
    disconnect();
  };
}

/** `isNews` is taken once. It says whether a profile's boot calls for a reload. */
export function useLive(isNews: IsNews): Live {
  const [live, update] = useState<Live>({ state: 'connecting', revision: 0, connection: 0 });
  useEffect(() => follow(isNews, update), []);
  return live;
}

/** Goes up each minute that the page is in view. */
export function useMinutes(): number {
  const [minutes, setMinutes] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setMinutes((past) => (document.hidden ? past : past + 1)), 60_000);
    return () => clearInterval(timer);
  }, []);
  return minutes;
}
