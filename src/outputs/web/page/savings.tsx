import { count, plural, usd } from '../../../base/numbers.js';
import { extensionKey, extensionTitle } from '../../../model/extension.js';
import { whyNoSavings, whyNotAdvised } from '../../report/savings.js';
import type { UnusedReport } from '../../report/unused.js';
import { Card, useFirst } from './pieces.js';
import { capitalised } from './words.js';

function Advised({ savings }: Pick<UnusedReport, 'savings'>) {
  const [shown, more] = useFirst(savings, 5);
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
            <th class="number">Saves</th>
            <th class="number">A month</th>
          </tr>
        </thead>
        {shown.map((finding) => (
          <tbody key={extensionKey(finding)}>
            <tr>
              <td>
                {capitalised(extensionTitle(finding))}{' '}
                <span class="muted unbroken">· {plural(finding.saving.sessions, 'session')}</span>
              </td>
              <td class="number">{count(finding.saving.tokens)}</td>
              <td class="number">
                {finding.saving.monthly_usd === null ? '–' : usd(finding.saving.monthly_usd)}
              </td>
            </tr>
            <tr class="advice">
              <td colSpan={3}>
                <small>{finding.turn_off}</small>
                {finding.kind === 'plugin' && (
                  <small>
                    The command can hold in every project. The plugin's hooks, if it has any, may still be at
                    work.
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

function NotAdvised({ unused }: Pick<UnusedReport, 'unused'>) {
  if (unused.length === 0) return null;
  return (
    <details class="not-advised">
      <summary class="muted">Never called, but not advised: {count(unused.length)}</summary>
      <ul>
        {unused.map((finding) => (
          <li key={extensionKey(finding)}>
            {capitalised(extensionTitle(finding))}, {plural(finding.tokens, 'token')}:{' '}
            <span class="muted">{whyNotAdvised(finding)}</span>
          </li>
        ))}
      </ul>
    </details>
  );
}

function whyNoAdvice({ sessions, sessions_needed, coverage }: UnusedReport): string {
  return sessions === 0 ? 'This period has no sessions.' : whyNoSavings(coverage, sessions_needed);
}

export const Savings = ({ savings: report }: { savings: UnusedReport | undefined }) => (
  <Card title="What you can drop">
    {report?.savings[0] && <Advised savings={report.savings} />}
    {report?.savings.length === 0 && <p class="nothing">{whyNoAdvice(report)}</p>}
    {report && <NotAdvised unused={report.unused.filter((finding) => !finding.advised)} />}
  </Card>
);
