import { plainModelName } from '../../model/model-name.js';
import { modelOf } from '../../model/models.js';
import { isFromOldSchema } from '../merge/rank.js';
import type { TurnRecord } from '../merge/records.js';
import { usageIn } from '../store/billing.js';
import type { StoredTotal } from './table.js';
import { addUse, fitsIn, NO_USE, useBeyond, useByModelOf, type UseByModel } from './use.js';

/** What the turns used, under the total's name for each model, or else under their own. */
function useOfTurns(turns: TurnRecord[], counted: UseByModel): UseByModel {
  const plainNames = new Map<string, string>();
  function plainNameOf(model: string): string {
    const name = plainNames.get(model) ?? plainModelName(model);
    plainNames.set(model, name);
    return name;
  }

  const used: UseByModel = new Map();
  for (const turn of turns) {
    const usage = usageIn(turn);
    for (const { model, tokens, webSearches } of usage.charges) {
      const names = [model, turn.model, usage.model].filter((name) => name !== undefined).map(plainNameOf);
      const name = names.find((one) => counted.has(one)) ?? plainNameOf(model ?? turn.model);
      addUse(used, name, { ...tokens, searches: webSearches });
    }
  }
  return used;
}

/** What a total has beyond the turns that it covers: its side calls, and the subagents whose files were not read. */
export function remainderOf(total: StoredTotal, turns: TurnRecord[]): UseByModel {
  const left = useByModelOf(total);
  const used = useOfTurns(turns, left);
  for (const [model, use] of left) left.set(model, useBeyond(use, used.get(model) ?? NO_USE));

  // The client counts by the name that it asked for, and a transcript may have only the name that a gateway answered
  // with. Such turns are taken from the model that has room for them, or else from a name that is the gateway's own.
  const strays = [...used].filter(([model]) => !left.has(model)).sort(([a], [b]) => a.localeCompare(b));
  for (const [, stray] of strays) {
    const [model, use] =
      [...left].find(([, use]) => fitsIn(stray, use)) ??
      [...left].find(([model]) => !used.has(model) && !modelOf(model)) ??
      [];
    if (model !== undefined && use) left.set(model, useBeyond(use, stray));
  }

  // Schema 2 put the fees for the proxy's searches in its turns' costs, and did not keep their number.
  if (turns.some((turn) => turn.transcript === null && isFromOldSchema(turn.usage_rank))) {
    for (const [model, use] of left) left.set(model, { ...use, searches: 0 });
  }
  return left;
}
