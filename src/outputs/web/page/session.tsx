import { count, plural, share, usd } from '../../../base/numbers.js';
import { MAIN_AGENT } from '../../../model/profile.js';
import { isSideCalls, type CacheReport, type SessionSummary, type Turn } from '../../../model/turn.js';
import { missCount, missLine, missPhrase } from '../../report/miss-words.js';
import { sideCallsNote } from '../../report/side-calls.js';
import { apiPath, useApi } from './api.js';
import { Card, Problem, useFirst } from './pieces.js';
import { when } from './words.js';

const TURNS_SHOWN = 12;

const price = (amount: number | null) => (amount === null ? '–' : usd(amount));

function TurnRow({ turn }: { turn: Turn }) {
  const { profile, calls, joined, miss, status } = turn;
  return (
    <tr>
      <td class="number muted">{turn.turn}</td>
      <td class="number">{isSideCalls(turn) ? '–' : count(turn.context_tokens)}</td>
      <td class="number">{turn.boot_share ? share(turn.boot_share) : '–'}</td>
      <td class="number wide">{count(turn.cache_read_tokens)}</td>
      <td class="number wide">{count(turn.cache_write_5m_tokens + turn.cache_write_1h_tokens)}</td>
      <td class="number">{price(turn.cost_usd)}</td>
      <td>
        {profile.agent !== MAIN_AGENT && <span class="muted">{profile.agent}: </span>}
        {isSideCalls(turn) && <span class="muted">{sideCallsNote(turn)}</span>}
        {status >= 300 && <span class="grew">Failed with {status}. </span>}
        {[...new Set(calls.map(({ name }) => name))].join(', ')}
        {joined.map(({ category, name, group, tokens }, at) => (
          <small key={at}>
            Joined: {category === 'memory' ? group : name}, {plural(tokens, 'token')}
          </small>
        ))}
        {miss && (
          <small class="miss">
            Cache miss ({missPhrase(miss)}): {plural(miss.missed_tokens, 'token')}, {price(miss.cost_usd)}
          </small>
        )}
      </td>
    </tr>
  );
}

function Turns({ turns }: { turns: Turn[] }) {
  const [shown, more] = useFirst(turns, TURNS_SHOWN);
  return (
    <>
      <table class="turns">
        <thead>
          <tr>
            <th class="number">Turn</th>
            <th class="number">Context</th>
            <th class="number">Boot</th>
            <th class="number wide">Cache read</th>
            <th class="number wide">Cache write</th>
            <th class="number">Cost</th>
            <th>Calls</th>
          </tr>
        </thead>
        <tbody>
          {shown.map((turn) => (
            <TurnRow key={turn.turn} turn={turn} />
          ))}
        </tbody>
      </table>
      {more}
    </>
  );
}

const titleOf = ({ first_time, turns, cost_usd, misses }: SessionSummary) =>
  [when(first_time), plural(turns, 'turn'), price(cost_usd), ...(misses > 0 ? [missCount(misses)] : [])].join(
    ' · ',
  );

interface SessionProps {
  /** The project, the user and the period. */
  filter: Record<'project' | 'user' | 'since', string>;
  /** The latest, unless it is given. */
  chosen: string | undefined;
  revision: unknown;
  onPick: (session: string) => void;
}

export function Session({ filter, chosen, revision, onPick }: SessionProps) {
  const sessions = useApi<SessionSummary[]>(apiPath('sessions', filter), revision);
  const cache = useApi<CacheReport>(apiPath('cache', filter), revision);
  const id = chosen ?? sessions.value?.[0]?.session_id;
  const turns = useApi<Turn[]>(id && apiPath(`sessions/${encodeURIComponent(id)}`), revision);
  const misses = cache.value && missLine(cache.value.causes);
  const picker = id && (
    <label>
      <span class="muted">Session</span>
      <select value={id} onChange={({ currentTarget }) => onPick(currentTarget.value)}>
        {!sessions.value?.some(({ session_id }) => session_id === id) && <option value={id}>{id}</option>}
        {sessions.value?.map((session) => (
          <option key={session.session_id} value={session.session_id}>
            {titleOf(session)}
          </option>
        ))}
      </select>
    </label>
  );
  return (
    <Card title="Turn by turn" tools={picker}>
      <Problem error={sessions.error ?? cache.error ?? turns.error} />
      {misses && (
        <p class="summary">
          In this period, {misses}{' '}
          <span class="muted">
            <code>bootgauge cache</code> says what to do.
          </span>
        </p>
      )}
      {turns.value && <Turns key={id} turns={turns.value} />}
      {sessions.value?.length === 0 && !id && <p class="nothing">This period has no session with turns.</p>}
    </Card>
  );
}
