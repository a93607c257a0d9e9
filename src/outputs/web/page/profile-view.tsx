import type { BootHead } from '../../../history/store/boot-body.js';
import type { Diff } from '../../../model/diff/diff.js';
import type { UnusedReport } from '../../report/unused.js';
import type { PricedBoot, TrendPoint } from '../answers.js';
import { apiPath, useApi } from './api.js';
import { Breakdown } from './breakdown.js';
import { Changes } from './changes.js';
import type { ViewChoice, Choose } from './choice.js';
import { Components } from './components.js';
import { Figures } from './figures.js';
import { useMinutes } from './live.js';
import { Problem } from './pieces.js';
import { Savings } from './savings.js';
import { Session } from './session.js';
import { Trend } from './trend.js';
import { when } from './words.js';

interface ProfileViewProps {
  /** The profile's latest boot, without its components. */
  latest: BootHead;
  /** Changes each time that the page connects to the service again, when it may have missed events. */
  connection: number;
  choice: ViewChoice;
  choose: Choose;
}

/** All of the page below its header: it loads one profile's data, and lays out the cards. */
export function ProfileView({ latest, connection, choice, choose }: ProfileViewProps) {
  const { profile } = latest;
  const { since = '30d', boot: id = latest.id } = choice;
  // Data is loaded again whenever this text changes. The size is in it because a boot whose request failed keeps its id
  // when Claude Code sends it again, and only then gets its count.
  const revision = [connection, latest.id, latest.boot_tokens].join();

  const boot = useApi<PricedBoot>(apiPath(`boots/${encodeURIComponent(id)}`), revision);
  const trend = useApi<TrendPoint[]>(apiPath('trend', { ...profile, since }), revision);
  const { project, user } = profile;
  // The service announces boots, but not the tool calls that follow them. So what depends on calls is also loaded
  // again as time passes.
  const minutes = useMinutes();
  const unused = useApi<UnusedReport>(
    apiPath('unused', { project, user, since }),
    [revision, minutes].join(),
  );
  const points = trend.value ?? [];
  const before = choice.before ?? (points[0]?.id === id ? undefined : points[0]?.id);
  const diff = useApi<Diff>(before && apiPath('diff', { before, after: id }), revision);

  const show = (picked: string) => choose({ boot: picked === latest.id ? undefined : picked });
  const savings = unused.value && {
    ...unused.value,
    unused: unused.value.unused.filter((finding) => finding.still_loaded),
  };
  return (
    <>
      <Problem error={boot.error ?? trend.error ?? unused.error ?? diff.error} />
      {id !== latest.id && (
        <p class="notice">
          {boot.value && `This is the boot of ${when(boot.value.time)}. `}
          <button class="link" onClick={() => show(latest.id)}>
            Follow the latest boot
          </button>
        </p>
      )}
      {boot.value && (
        <>
          <Figures boot={boot.value} diff={diff.value} savings={savings} />
          <Breakdown boot={boot.value} />
          <Trend
            points={trend.value}
            markedId={choice.boot}
            since={since}
            onPeriod={(period) => choose({ since: period, before: undefined })}
            onPick={show}
          />
          <div class="pair">
            <Changes
              diff={diff.value}
              points={points}
              before={before ?? id}
              after={id}
              onBefore={(picked) => choose({ before: picked })}
              onAfter={show}
            />
            <Savings savings={savings} />
          </div>
          <Session
            filter={{ project, user, since }}
            chosen={choice.session}
            revision={[revision, minutes].join()}
            onPick={(session) => choose({ session })}
          />
          <Components boot={boot.value} />
        </>
      )}
    </>
  );
}
