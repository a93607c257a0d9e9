// What an organisation's managed settings mean for a measured boot. They come from files on this machine, or from
// Anthropic's server, of whose settings the client keeps a copy.
import { fieldsOf, stringOf } from '../../base/json.js';
import { isOn } from '../../client/route.js';
import { fetchedSettings } from '../../client/server-managed.js';
import { lookUp, type Setup } from '../../client/setup.js';

const MODEL_VARIABLE = /^(ANTHROPIC|CLAUDE_CODE)_\w*MODEL/;

/**
 * A measured client ignores a managed `model` (see offline.ts), so this is to go in its `--settings`. There it has the
 * same rank: above every other file, and below `--model` and ANTHROPIC_MODEL.
 */
export function managedModel(setup: Setup): { model?: string } {
  const fromFiles = setup.layers.filter(({ layer }) => layer === 'managed').map(({ settings }) => settings);
  const fromServer = fetchedSettings(setup)?.settings;
  // The client does not merge the two: the server's settings take the place of the files.
  const models = (fromServer ? [fromServer] : fromFiles).map((settings) => stringOf(settings.model));
  const model = models.findLast(Boolean);
  return model ? { model } : {};
}

/** The variables that choose a model. A measured client takes them from no settings, but only from its environment. */
export function modelVariables(setup: Setup): Record<string, string> {
  const values = new Map([...setup.variables.values()].map(({ name, value }) => [name, value]));
  for (const [name, value] of Object.entries(fieldsOf(fetchedSettings(setup)?.settings.env))) {
    if (typeof value === 'string') values.set(name, value);
  }
  return Object.fromEntries([...values].filter(([name]) => MODEL_VARIABLE.test(name)));
}

/** What the user should know before the first boot. A managed `env` outranks the variables that we set. */
export function policyNotices(setup: Setup): string[] {
  const notices: string[] = [];
  const telemetry = lookUp(setup, 'CLAUDE_CODE_ENABLE_TELEMETRY');
  if (telemetry?.layer === 'managed' && isOn(telemetry)) {
    notices.push(
      `${telemetry.source} turns telemetry on, and outranks us: it will go out for each start, as for any session`,
    );
  }
  const bodies = lookUp(setup, 'OTEL_LOG_RAW_API_BODIES');
  if (bodies?.layer === 'managed' && (isOn(bodies) || bodies.value.startsWith('file:'))) {
    notices.push(
      `${bodies.source} sets ${bodies.name}, so the measured request may be logged like any other`,
    );
  }
  const fromServer = fetchedSettings(setup);
  if (fromServer) {
    notices.push(
      `of your organisation's settings in ${fromServer.path}, only the choice of model reaches a measured boot`,
    );
  }
  return notices;
}
