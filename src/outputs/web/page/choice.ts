import { useEffect, useState } from 'preact/hooks';
import type { Profile } from '../../../model/profile.js';

/** What the reader has chosen. It is kept in the address, so that a view can be shared. */
export interface ViewChoice extends Partial<Profile> {
  since?: string;
  /** The boot that is shown; the latest when unset. */
  boot?: string;
  /** The boot that it is compared with; the first of the period when unset. */
  before?: string;
  /** The session that is shown turn by turn; the latest when unset. */
  session?: string;
}

/** Changes the given fields. An undefined one is unset. */
export type Choose = (change: ViewChoice, how?: 'pushState' | 'replaceState') => void;

const read = (): ViewChoice => Object.fromEntries(new URLSearchParams(location.search));

export function useChoice(): [ViewChoice, Choose] {
  const [choice, setChoice] = useState(read);
  useEffect(() => {
    const onMove = () => setChoice(read());
    addEventListener('popstate', onMove);
    return () => removeEventListener('popstate', onMove);
  }, []);

  const choose: Choose = (change, how = 'pushState') => {
    const query = new URLSearchParams(location.search);
    for (const [name, value] of Object.entries<string | undefined>({ ...change })) {
      if (value === undefined) query.delete(name);
      else query.set(name, value);
    }
    history[how](null, '', `?${query.toString()}`);
    setChoice(read());
  };
  return [choice, choose];
}
