import { Option, type Command } from 'commander';
import { loadConfig } from '../config/load.js';
import { fieldOf, keysOf, SETTINGS, type Config, type SettingKey } from '../config/schema.js';
import type { Setting } from '../config/setting.js';
import { FORMATS } from '../outputs/report/table.js';

/** Gives a command `--config`, and a flag for each of these settings. */
export function withSettings(command: Command, keys: readonly SettingKey[]): Command {
  command.option('--config <path>', 'config file, YAML or JSON');
  for (const key of new Set(keys)) {
    const { doc, placeholder, isValueOptional, default: fallback }: Setting<unknown> = SETTINGS[key];
    const isShown = typeof fallback === 'string' || typeof fallback === 'number';
    const value = placeholder && (isValueOptional ? ` [${placeholder}]` : ` <${placeholder}>`);
    const flag = `--${key}${value ?? ''}`;
    command.option(flag, isShown ? `${doc} (default: ${fallback})` : doc);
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
