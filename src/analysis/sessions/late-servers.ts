import { sum } from '../../base/sums.js';
import {
  bestTokens,
  componentKey,
  isWaiting,
  withComponents,
  type Boot,
  type Component,
} from '../../model/boot.js';
import { serverId } from '../../model/names.js';
import type { BootObservation } from '../../model/observation.js';
import { isFromMcp } from '../../model/subtotals.js';
import { createComponentCache } from './conversations.js';

/** Longer than the client waits for a server to connect. */
const CONNECTING_MS = 120_000;

/** Adds to a boot the MCP servers that connected after it was sent, and the listings that the client sent late. */
export interface LateServers {
  addBoot(observation: BootObservation): void;
  /** Reports the boot again with these components. Call it before `addTurn` for the turn that brought them. */
  addListings(bootId: string, listings: Component[]): void;
  /**
   * Takes the components that a later turn brings, and reports the boot again if some join it. Gives all that
   * have joined so far, as the same list until there are more.
   */
  addTurn(bootId: string, arrivals: Component[], timeMs: number): Component[] | undefined;
}

interface ReportedBoot {
  observation: BootObservation;
  late?: Component[];
  hasHadTurn: boolean;
}

const serverIdsOf = (components: Component[]) =>
  new Set(components.filter(isFromMcp).map(({ group }) => serverId(group)));

export function createLateServers(emit: (observation: BootObservation) => void): LateServers {
  const boots = createComponentCache<ReportedBoot>(({ observation }) => observation.boot.components);

  function revise(reported: ReportedBoot, boot: Boot, late: Component[]): void {
    reported.late = [...(reported.late ?? []), ...late];
    reported.observation = { ...reported.observation, boot: withLate(boot, late) };
    emit({ ...reported.observation, retry: true, revised: true });
  }

  return {
    addBoot(observation) {
      boots.set(observation.boot.id, { observation, hasHadTurn: false });
    },
    addListings(bootId, listings) {
      const reported = boots.get(bootId);
      if (!reported) return;
      const { boot } = reported.observation;
      const known = new Set(boot.components.map(componentKey));
      const late = listings.filter((component) => !known.has(componentKey(component)));
      if (late.length > 0)
        revise(reported, { ...boot, late_listing_tokens: sum(late.map(bestTokens)) }, late);
    },
    addTurn(bootId, arrivals, timeMs) {
      const reported = boots.get(bootId);
      if (!reported) return undefined;
      const late = arrivals.length === 0 ? [] : lateAmong(arrivals, reported, timeMs);
      reported.hasHadTurn = true;
      if (late.length > 0) revise(reported, reported.observation.boot, late);
      return reported.late;
    },
  };
}

/** A server that the boot did not await, and that comes long after it, was added by the user. */
function lateAmong(
  arrivals: Component[],
  { observation: { boot }, late = [], hasHadTurn }: ReportedBoot,
  timeMs: number,
) {
  const awaited = new Set([...(boot.pending_servers ?? []).map(serverId), ...serverIdsOf(late)]);
  const present = serverIdsOf(boot.components);
  const mayBeConnecting = !hasHadTurn || timeMs - Date.parse(boot.time) < CONNECTING_MS || isWaiting(boot);
  const isLate = (id: string) => awaited.has(id) || (mayBeConnecting && !present.has(id));
  const known = new Set(boot.components.map(componentKey));
  return arrivals.filter(
    (component) =>
      isFromMcp(component) && isLate(serverId(component.group)) && !known.has(componentKey(component)),
  );
}

function withLate({ pending_servers = [], ...boot }: Boot, late: Component[]): Boot {
  const connected = serverIdsOf(late);
  const pending = pending_servers.filter((server) => !connected.has(serverId(server)));
  const estimated = late.map((component) => ({ ...component, claude_tokens: null }));
  return withComponents({ ...boot, ...(pending.length > 0 && { pending_servers: pending }) }, estimated);
}
