import { count, plural, usd } from '../../../base/numbers.js';
import { extensionKey, extensionTitle } from '../../../model/extension.js';
import { NO_UNUSED } from '../../report/cannot-tell.js';
import type { UnusedReport } from '../../report/unused.js';
import { Card, useFirst } from './pieces.js';
import { capitalised } from './words.js';

function Findings({ unused }: Pick<UnusedReport, 'unused'>) {
  const [shown, more] = useFirst(unused, 5);
  return (
    <>
      <p class="summary muted">
        Still loaded in this project, and never called in the period. <code>bootgauge trim</code> measures
        what dropping them saves, and can do it for you.
      </p>
      <table class="savings">
        <thead>
          <tr>
            <th>What, and how to turn it off</th>
            <th class="number">Tokens</th>
            <th class="number">Spent</th>
          </tr>
        </thead>
        {shown.map((finding) => (
          <tbody key={extensionKey(finding)}>
            <tr>
              <td>
                {capitalised(extensionTitle(finding))}{' '}
                <span class="muted unbroken">· {plural(finding.sessions, 'session')}</span>
              </td>
              <td class="number">{count(finding.tokens)}</td>
              <td class="number">{finding.cost_usd === null ? '–' : usd(finding.cost_usd)}</td>
            </tr>
            <tr class="advice">
              <td colSpan={3}>
                <small>{finding.turn_off}</small>
                {finding.kind === 'plugin' && (
                  <small>
                    This can hold in every project. Its hooks, if it has any, may still be at work.
                  </small>
                )}
              </td>
            </tr>
          </tbody>
        ))}
      </table>
      {more}
    </>
  );
}

function whyNoFindings({ sessions, coverage }: UnusedReport): string {
  if (sessions === 0) return 'This period has no sessions.';
  return coverage === 'all' ? 'No tool, server, plugin, skill or agent went unused.' : NO_UNUSED[coverage];
}

export const Savings = ({ savings }: { savings: UnusedReport | undefined }) => (
  <Card title="What you can drop">
    {savings?.unused[0] && <Findings unused={savings.unused} />}
    {savings?.unused.length === 0 && <p class="nothing">{whyNoFindings(savings)}</p>}
  </Card>
);
