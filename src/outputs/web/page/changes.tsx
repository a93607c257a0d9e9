import { count, delta, plural } from '../../../base/numbers.js';
import { CATEGORIES } from '../../../model/category.js';
import { causeKey } from '../../../model/diff/cause.js';
import type { CauseTotal, Change, Diff } from '../../../model/diff/diff.js';
import { causePhrase, noChangePhrase, recountSentence } from '../../report/cause.js';
import type { TrendPoint } from '../answers.js';
import { Bar, Card, Delta, toneOf, useFirst } from './pieces.js';
import { capitalised, nameWithoutServer, when } from './words.js';

interface PickerProps {
  title: string;
  points: TrendPoint[];
  id: string;
  onPick: (id: string) => void;
}

const BootPicker = ({ title, points, id, onPick }: PickerProps) => (
  <label>
    <span class="muted">{title}</span>
    <select value={id} onChange={({ currentTarget }) => onPick(currentTarget.value)}>
      {!points.some((point) => point.id === id) && <option value={id}>{id}</option>}
      {points.toReversed().map((point) => (
        <option key={point.id} value={point.id}>
          {when(point.time)} · {count(point.tokens)}
        </option>
      ))}
    </select>
  </label>
);

const CauseRow = ({ cause, changes, largest }: { cause: CauseTotal; changes: Change[]; largest: number }) => (
  <details class="cause">
    <summary>
      <span>{capitalised(causePhrase(cause))}</span>
      <span class={`wide ${toneOf(cause.delta_tokens)}`}>
        <Bar fraction={Math.abs(cause.delta_tokens) / largest} />
      </span>
      <span class="number">
        <Delta tokens={cause.delta_tokens} />
      </span>
    </summary>
    <ul>
      {changes.length === 0 && <li class="muted">It changed no text.</li>}
      {changes.map((change, index) => (
        <li key={index}>
          <span>
            {nameWithoutServer(change)}{' '}
            <span class="muted">
              {change.change} · {CATEGORIES[change.category].title}
            </span>
          </span>
          <span class="number">{delta(change.delta_tokens)}</span>
        </li>
      ))}
    </ul>
  </details>
);

function Causes({ diff }: { diff: Diff }) {
  const { changes, causes, delta_tokens, recount_tokens } = diff;
  const [shown, more] = useFirst(causes, 8);
  const largest = Math.abs(causes[0]?.delta_tokens ?? 0);
  return (
    <>
      <p class="summary">
        {changes.length === 0 ? (
          `${noChangePhrase(diff)}.`
        ) : (
          <>
            <Delta tokens={delta_tokens} /> tokens in {plural(changes.length, 'component')}.
          </>
        )}{' '}
        {recount_tokens !== 0 && <span class="muted">{recountSentence(diff, diff.after.profile.model)}</span>}
      </p>
      {shown.map((cause) => (
        <CauseRow
          key={causeKey(cause)}
          cause={cause}
          changes={changes.filter((change) => causeKey(change.cause) === causeKey(cause))}
          largest={largest}
        />
      ))}
      {more}
    </>
  );
}

interface ChangesProps {
  diff: Diff | undefined;
  points: TrendPoint[];
  before: string;
  after: string;
  onBefore: (id: string) => void;
  onAfter: (id: string) => void;
}

export const Changes = ({ diff, points, before, after, onBefore, onAfter }: ChangesProps) => (
  <Card title="What changed">
    {(points.length > 1 || diff) && (
      <div class="tools summary">
        <BootPicker title="From" points={points} id={before} onPick={onBefore} />
        <BootPicker title="To" points={points} id={after} onPick={onAfter} />
      </div>
    )}
    {diff && <Causes diff={diff} />}
    {before === after && !diff && <p class="nothing">This period has no earlier boot to compare with.</p>}
  </Card>
);
