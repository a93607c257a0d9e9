import type { ComponentChildren } from 'preact';
import { count, delta, plural, share, usd } from '../../../base/numbers.js';
import { sum } from '../../../base/sums.js';
import { isSizeUnknown, sizeOf } from '../../../model/boot.js';
import type { Diff } from '../../../model/diff/diff.js';
import { hasLargeRecount, mayHideGrowth } from '../../../model/diff/recount.js';
import type { UnusedReport } from '../../report/unused.js';
import type { PricedBoot } from '../answers.js';
import { Delta } from './pieces.js';
import { compact, when } from './words.js';

interface FigureProps {
  title: string;
  value: string | undefined;
  unit: string;
  children: ComponentChildren;
}

const Figure = ({ title, value, unit, children }: FigureProps) => (
  <div>
    <dt>{title}</dt>
    <dd class="figure">
      {value ?? '–'} {value && <small>{unit}</small>}
    </dd>
    <dd class="muted">{children}</dd>
  </div>
);

interface FiguresProps {
  boot: PricedBoot;
  diff: Diff | undefined;
  savings: UnusedReport | undefined;
}

/** The four headline figures at the top of the page. */
export function Figures({ boot, diff, savings }: FiguresProps) {
  const { context_window_tokens: windowTokens, cost_usd: cost } = boot;
  const tokens = sizeOf(boot);
  const isSized = !isSizeUnknown(boot);
  return (
    <dl class="figures">
      <Figure
        title={isSized && boot.boot_tokens === null ? 'Boot context, estimated' : 'Boot context'}
        value={isSized ? count(tokens) : undefined}
        unit="tokens"
      >
        {diff ? (
          <>
            <Delta tokens={diff.delta_tokens} /> {diff.before.time < diff.after.time ? 'since' : 'against'}{' '}
            {when(diff.before.time)}
            {hasLargeRecount(diff) &&
              `, and ${delta(diff.recount_tokens)} ${mayHideGrowth(diff) ? 'that may or may not be growth' : 'counted differently'}`}
          </>
        ) : (
          'before your first word'
        )}
      </Figure>
      <Figure
        title="Context window"
        value={isSized && windowTokens ? share(tokens / windowTokens) : undefined}
        unit="taken"
      >
        {windowTokens ? `of ${compact(windowTokens)} tokens` : 'not known for this model'}
      </Figure>
      <Figure title="Cost per request" value={cost ? usd(cost.cold) : undefined} unit="cold">
        {cost ? `${usd(cost.warm)} when read from the cache` : 'this model has no price'}
      </Figure>
      <Figure
        title="Never called"
        value={
          savings?.sessions && savings.coverage !== 'none'
            ? count(sum(savings.unused.filter((one) => one.saves).map((one) => one.tokens)))
            : undefined
        }
        unit="tokens"
      >
        {savings && savings.sessions > 0 && savings.coverage === 'none' && 'cannot tell '}
        {savings && `in ${plural(savings.sessions, 'session')} of this project`}
      </Figure>
    </dl>
  );
}
