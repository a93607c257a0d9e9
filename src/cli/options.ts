// Turns settings into a command's flags, and the flags that were given back into settings.
import { Option, type Command } from 'commander';
import { loadConfig } from '../config/load.js';
import { fieldOf, keysOf, SETTINGS, type Config, type SettingKey } from '../config/schema.js';
import type { Setting } from '../config/setting.js';
import { BUDGET_SETTINGS } from '../config/settings/budget.js';
import { FORMATS } from '../outputs/report/table.js';

/** The settings of `serve`: all but the budgets, which only `check` reads. */
export const SERVICE_SETTINGS = keysOf(SETTINGS).filter((key) => !(key in BUDGET_SETTINGS));

/** The settings of the commands that analyse requests from files. */
export const FILE_SETTINGS = [
  'calibration',
  'max-body-bytes',
  'max-decompressed-bytes',
  'max-nesting',
  'max-rows',
] as const;

/** A setting's flag as commander takes it, such as `--port <port>`. A switch has no placeholder. */
function flagOf(key: SettingKey, { placeholder, isValueOptional }: Setting<unknown>): string {
  if (!placeholder) return `--${key}`;
  return isValueOptional ? `--${key} [${placeholder}]` : `--${key} <${placeholder}>`;
}

/** Gives a command `--config`, and a flag for each of these settings. */
export function withSettings(command: Command, keys: readonly SettingKey[]): Command {
  command.option('--config <path>', 'config file, YAML or JSON');
  for (const key of new Set(keys)) {
    const setting: Setting<unknown> = SETTINGS[key];
    const { doc, placeholder, default: fallback } = setting;
    const isShown = typeof fallback === 'string' || typeof fallback === 'number';
    command.option(flagOf(key, setting), isShown ? `${doc} (default: ${fallback})` : doc);
    // Every switch can be turned off again, so that a flag always wins over the file.
    if (!placeholder || key === 'csv') {
      command.addOption(new Option(`--no-${key}`, 'write no CSV report').hideHelp(key !== 'csv'));
    }
  }
  return command;
}

/** The first format is the default. */
export const withFormat = (command: Command, formats: readonly string[] = FORMATS): Command =>
  command.addOption(new Option('--format <format>', 'how to print').choices(formats).default(formats[0]));

/** All settings, from this command's flags, the environment and the config file. */
export function configOf(command: Command): Config {
  const options = command.opts<Record<string, unknown> & { config?: string }>();
  const given = keysOf(SETTINGS).filter((key) => command.getOptionValueSource(fieldOf(key)) === 'cli');
  const flags = new Map(given.map((key) => [key, options[fieldOf(key)]]));
  return loadConfig({ flags, env: process.env, file: options.config });
}
