import { useEffect, useRef } from 'preact/hooks';
import type { BootHead } from '../../../history/store/boot-body.js';
import { MAIN_AGENT, PROFILE_LABELS, profileKey } from '../../../model/profile.js';
import type { ServiceStatus } from '../answers.js';
import { apiPath, useApi } from './api.js';
import { useChoice, type ViewChoice } from './choice.js';
import { useLive } from './live.js';
import { Problem } from './pieces.js';
import { ProfilePicker } from './profile-picker.js';
import { ProfileView } from './profile-view.js';
import { Welcome } from './welcome.js';

const PROFILES_PATH = apiPath('profiles', { limit: '10000' });
const STATES = { connecting: 'Connecting', live: 'Live', offline: 'Offline, retrying' };

/** The latest boot of the profile that the address names. It may give only some of the labels. */
function chosen(profiles: BootHead[], choice: ViewChoice): BootHead | undefined {
  const matches = profiles.filter(({ profile }) =>
    PROFILE_LABELS.every((label) => (choice[label] ?? profile[label]) === profile[label]),
  );
  return matches.find(({ profile }) => profile.agent === MAIN_AGENT) ?? matches[0];
}

export function App() {
  // A team's service has thousands of profiles. Boots of those that are listed and not shown change nothing.
  const others = useRef(new Set<string>());
  const { state, revision, connection } = useLive((profile) => !others.current.has(profileKey(profile)));
  const [choice, choose] = useChoice();
  const status = useApi<ServiceStatus>(apiPath('status'), connection).value;
  const labels = PROFILE_LABELS.map((label) => choice[label]);
  const { value: profiles, error } = useApi<BootHead[]>(PROFILES_PATH, [revision, ...labels].join());
  const latest = profiles && chosen(profiles, choice);
  const key = latest && profileKey(latest.profile);
  others.current = new Set(profiles?.map(({ profile }) => profileKey(profile)).filter((one) => one !== key));

  // With all its labels in the address, the page stays on this profile when another boots.
  useEffect(() => {
    if (latest) choose(latest.profile, 'replaceState');
    document.title = latest ? `${latest.profile.project} · bootgauge` : 'bootgauge';
  }, [key]);

  return (
    <>
      <header class="top">
        <h1>
          <img src="icon.svg" alt="" width="22" height="22" />
          bootgauge
        </h1>
        {profiles?.[0] && (
          <ProfilePicker
            profiles={profiles}
            value={key}
            onPick={(profile) =>
              choose({ ...profile, boot: undefined, before: undefined, session: undefined })
            }
          />
        )}
        <p class={`live ${state === 'live' ? 'on' : ''}`} role="status">
          {STATES[state]}
        </p>
      </header>
      <main>
        {status?.demo && (
          <p class="notice">
            <strong>Demo data.</strong> These projects, their boots and their costs are synthetic.
          </p>
        )}
        <Problem error={error} />
        {profiles?.length === 0 && status && <Welcome proxyUrl={status.proxy_url} />}
        {profiles?.[0] && !latest && (
          <p class="card nothing">The history has no such profile. Choose one above.</p>
        )}
        {latest && (
          <ProfileView key={key} latest={latest} connection={connection} choice={choice} choose={choose} />
        )}
      </main>
    </>
  );
}
