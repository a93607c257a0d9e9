// With tool search, the client sends only the name of an MCP tool until it is needed. This finds out why it does not.

import { plural } from '../../../base/numbers.js';
import { sum } from '../../../base/sums.js';
import { valueAt } from '../../../client/entries.js';
import { BASE_URL, isFirstParty, isOn, TOOL_SEARCH } from '../../../client/route.js';
import { lookUp, type Setup, type Variable } from '../../../client/setup.js';
import { bestTokens, type Boot } from '../../../model/boot.js';
import type { TrimFinding } from '../../../model/trim-report.js';
import { undeferredSchemas } from '../../../outputs/report/undeferred.js';
import { finding } from './finding.js';

const IF_POSSIBLE = 'if your gateway and model take deferred tools';

function adviceOn(
  { source, layer }: Pick<Variable, 'source' | 'layer'>,
  fact: string,
  remedy: string,
): string {
  const next = layer === 'managed' ? 'Only an administrator can change that' : `${remedy}, ${IF_POSSIBLE}`;
  return `In ${source}, ${fact}. ${next}.`;
}

/** The advice, if one of the client's settings keeps tool search off. */
function adviceOnSettings(setup: Setup): string | undefined {
  const denying = setup.layers.findLast(({ settings }) => {
    const denied = valueAt(settings, ['permissions', 'deny']);
    return Array.isArray(denied) && denied.includes('ToolSearch');
  });
  if (denying) return adviceOn(denying, 'ToolSearch is denied', 'Remove that rule');
  const noBetas = lookUp(setup, 'CLAUDE_CODE_DISABLE_EXPERIMENTAL_BETAS');
  if (noBetas && isOn(noBetas))
    return adviceOn(noBetas, `${noBetas.name} turns it off`, 'Remove that variable');
  const chosen = lookUp(setup, TOOL_SEARCH);
  if (chosen && !isOn(chosen)) return adviceOn(chosen, `${TOOL_SEARCH} is ${chosen.value}`, 'Set it to true');
  return undefined;
}

/** `lastReal` is the user's latest boot, which may have gone through a proxy that the measured one did not. */
export function toolSearchFindings(measured: Boot, lastReal: Boot | undefined, setup: Setup): TrimFinding[] {
  const isSetOn = isOn(lookUp(setup, TOOL_SEARCH));
  const measuredSchemas = undeferredSchemas(measured);
  // A real boot says nothing of today once the variable has been set.
  const schemas =
    measuredSchemas.length > 0 || isSetOn || !lastReal ? measuredSchemas : undeferredSchemas(lastReal);
  if (schemas.length === 0) return [];

  const isMeasured = schemas === measuredSchemas;
  const amount = plural(schemas.length, 'MCP tool schema');
  const fact = isMeasured
    ? `Each request has ${amount} in full.`
    : `Your last session sent ${amount} in full.`;
  // A measured boot has tool search turned on, unless the user has a gateway.
  const wasTried = isMeasured && (isSetOn || isFirstParty(lookUp(setup, BASE_URL)));
  const otherwise = wasTried
    ? `${TOOL_SEARCH}=true does not change that on Claude Code ${measured.client_version} with ` +
      `${measured.profile.model} and these tools. Another model or a later release may.`
    : `Set ${TOOL_SEARCH}=true for Claude Code, ${IF_POSSIBLE}.`;
  const advice = `${fact} ${adviceOnSettings(setup) ?? otherwise}`;
  return [finding('tool_search_off', sum(schemas.map(bestTokens)), advice)];
}
