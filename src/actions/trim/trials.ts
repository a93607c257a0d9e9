// A trial is one headless boot of the client in this folder, with some settings added for that boot alone.

import { sep } from 'node:path';
import type { Capture } from '../../analysis/analyse.js';
import { identify } from '../../analysis/sessions/identity.js';
import { projectOf } from '../../analysis/sessions/project.js';
import { memoryGroup, type Location } from '../../analysis/split/location.js';
import { readMachine } from '../../client/machine.js';
import { splitRequest } from '../../analysis/split/split.js';
import type { Counter } from '../../analysis/tokens/counter.js';
import type { Inventory } from '../../client/inventory.js';
import { withEntries } from '../../client/entries.js';
import type { Setup } from '../../client/setup.js';
import type { Config } from '../../config/schema.js';
import { checkoutFor, type ProjectCheckout } from '../../history/store/projects.js';
import { bootComponents, CORE, type Boot, type ComponentKey } from '../../model/boot.js';
import { rowId } from '../../model/extension.js';
import { serverId } from '../../model/names.js';
import type { SettingEntry } from '../../model/trim.js';
import { measure, measuredBoot, type MeasureListeners } from '../launch/measure.js';
import type { TrialRow, TrialRows } from './rows.js';

/** One more boot than these checks the file that `--apply` has written. */
const MAX_BOOTS = 14;

export interface TrialMemoryFile {
  /** The `group` of its rows. */
  name: string;
  path: string;
  /** The client's words on whose file it is. */
  scope: string;
}

export interface Trial {
  boot: Boot;
  inventory: Inventory;
  rows: TrialRows;
  memoryFiles: TrialMemoryFile[];
  /** Finds the project in the history, where two repositories have one name. */
  checkout?: ProjectCheckout;
}

/** The client in this folder, and its boots under other settings. */
export interface Trials {
  /** With the user's settings as they are. */
  base: Trial;
  /** Boots with these entries too. The same entries are booted once. */
  run(entries: SettingEntry[], purpose: string): Promise<TrialRows>;
  /** Boots with the files as they are now. */
  runAgain(purpose: string): Promise<TrialRows>;
  bootsUsed(): number;
  bootsLeft(): number;
}

/** A request cannot always tell a plugin from a folder of commands. The client's own list can. */
function withInstalledPlugin<Key extends ComponentKey>(key: Key, { plugins }: Inventory): Key {
  if (plugins.length === 0 && key.category !== 'skill') return key;
  const comesFrom = (plugin: string) =>
    key.category === 'skill' || key.category === 'agent'
      ? key.name.startsWith(`${plugin}:`)
      : key.category !== 'memory' && serverId(key.group).startsWith(`plugin_${serverId(plugin)}_`);
  const owners = plugins.map(({ name }) => name).filter(comesFrom);
  return { ...key, plugin: owners.sort((a, b) => b.length - a.length)[0] ?? CORE };
}

/**
 * Takes from the base what differs from boot to boot whatever the settings: the git status, and the servers that
 * did not connect in one of the two. Otherwise a slow server would pass for a saving.
 */
function steadied({ boot, rows }: Trial, base: Trial): TrialRows {
  const missing = new Set([boot, base.boot].flatMap((one) => one.pending_servers ?? []).map(serverId));
  const isUnsteady = (id: string, row: TrialRow) =>
    missing.has(serverId(row.group)) ||
    (missing.size > 0 && row.category === 'reminder' && /MCP/.test(row.name)) ||
    (row.category === 'environment' && row.name === 'git status' && rows.has(id));
  const steady: TrialRows = new Map();
  for (const [id, row] of rows) if (!isUnsteady(id, row)) steady.set(id, row);
  for (const [id, row] of base.rows) if (isUnsteady(id, row)) steady.set(id, row);
  return steady;
}

function checkoutOf(
  { profile }: Boot,
  { request, headers }: Capture,
  location: Location,
): ProjectCheckout | undefined {
  const { name, repository } = projectOf(identify(request, headers), location, true);
  return repository && checkoutFor(profile.user, name, repository);
}

export async function startTrials(
  setup: Setup,
  config: Config,
  counter: Counter,
  listeners: MeasureListeners,
): Promise<Trials> {
  let boots = 0;
  // What is so of one boot is so of the next, and is said once.
  const told = new Set<string>();
  const onNotice = (message: string) => {
    if (!told.has(message)) listeners.onNotice(message);
    told.add(message);
  };
  async function bootWith(
    entries: SettingEntry[],
    purpose: string,
    baseInventory?: Inventory,
  ): Promise<Trial> {
    const flag = { ...setup.flag, settings: withEntries(setup.flag.settings, entries) };
    boots++;
    const measurement = await measure(
      { ...setup, flag },
      config,
      { ...listeners, onNotice },
      `boot ${boots}: ${purpose}`,
    );
    const { capture, inventory } = measurement;
    const boot = measuredBoot(measurement, counter, config);
    const rows: TrialRows = new Map();
    for (const component of bootComponents(boot)) {
      const { category, name, plugin, group } = withInstalledPlugin(component, baseInventory ?? inventory);
      const tokens = component.estimated_tokens + (rows.get(rowId(component))?.tokens ?? 0);
      rows.set(rowId(component), { category, name, plugin, group, tokens, text: '' });
    }
    const split = splitRequest(capture.request, { lookUp: readMachine });
    for (const piece of split.rows) {
      const row = rows.get(rowId(piece));
      if (row) row.text += piece.text;
    }
    const memoryFiles = split.memoryFiles.map(({ path, scope }) => ({
      name: memoryGroup(path, split.location),
      path: path.replaceAll(sep, '/'),
      scope,
    }));
    return { boot, inventory, rows, memoryFiles, checkout: checkoutOf(boot, capture, split.location) };
  }

  const base = await bootWith([], 'your settings as they are');
  const steadyBoot = async (entries: SettingEntry[], purpose: string) =>
    steadied(await bootWith(entries, purpose, base.inventory), base);
  const rowsByEntries = new Map([['', base.rows]]);
  return {
    base,
    async run(entries, purpose) {
      const key = entries
        .map((entry) => JSON.stringify(entry))
        .sort()
        .join();
      const rows = rowsByEntries.get(key) ?? (await steadyBoot(entries, purpose));
      rowsByEntries.set(key, rows);
      return rows;
    },
    runAgain: (purpose) => steadyBoot([], purpose),
    bootsUsed: () => boots,
    bootsLeft: () => MAX_BOOTS - boots,
  };
}
