import type { BootHead } from '../../../history/store/boot-body.js';
import { MAIN_AGENT, profileKey, type Profile } from '../../../model/profile.js';

interface ProfilePickerProps {
  profiles: BootHead[];
  value: string | undefined;
  onPick: (profile: Profile) => void;
}

export function ProfilePicker({ profiles, value = '', onPick }: ProfilePickerProps) {
  const hasOneUser = new Set(profiles.map(({ profile }) => profile.user)).size === 1;
  const titleOf = ({ project, user, agent, model, entrypoint }: Profile) =>
    [project, !hasOneUser && user, agent !== MAIN_AGENT && `agent ${agent}`, model, entrypoint]
      .filter(Boolean)
      .join(' · ');
  // By name, since an order by time would shift under the pointer at each boot.
  const options = profiles
    .map(({ profile }) => ({ profile, key: profileKey(profile), title: titleOf(profile) }))
    .sort((a, b) => a.title.localeCompare(b.title));

  return (
    <label>
      <span class="muted">Profile</span>
      <select
        value={value}
        onChange={({ currentTarget }) => {
          const picked = options.find(({ key }) => key === currentTarget.value);
          if (picked) onPick(picked.profile);
        }}
      >
        {options.map(({ key, title }) => (
          <option key={key} value={key}>
            {title}
          </option>
        ))}
      </select>
    </label>
  );
}
