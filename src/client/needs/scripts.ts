// What the client's arguments name, and the scripts and commands that may start the client or speak to it.

import type { ClientEnvironment } from '../environment.js';
import { claimOnPattern, claimOnServer, claimsOfRule, type Claim } from './claim.js';
import { claimOfInstructions, claimOfNames } from './mentions.js';
import { readNamedFile, resolveWritten, titleOfFile } from './project-files.js';

/** Gives the values of an option. `name` is a pattern for its name, in which any `-` may be left out or be `_`. */
type OptionReader = (name: string) => string[];

/** Where a command runs. */
export interface CommandPlace {
  environment: ClientEnvironment;
  /** The folder of the plugin that has the command. */
  pluginRoot?: string;
}

/** The command `claude` with an option, one of the SDKs, or the GitHub action. */
const STARTS_CLIENT =
  /(?<![\w.-])claude(?:\.exe)?["',\s\\[]{1,40}(?:[^\n]{0,200}\s)?-{1,2}[a-z]|claude.(?:agent.sdk|code.(?:sdk|action))|permission.?prompt.?tool/i;
/** A permission rule in a list, as `Skill(deploy *)`, or any other name. */
const LIST_ITEM = /[\w.*:@-]+(?:\([^)]*\))?/g;

export function claimsOfArguments(args: string[], environment: ClientEnvironment): Claim[] {
  const words = args.flatMap((arg) => /^(--[\w-]+)=(.*)/s.exec(arg)?.slice(1) ?? arg);
  const valuesOf: OptionReader = (name) => {
    const option = new RegExp(`^--(?:${name.replaceAll('-', '-?')})$`, 'i');
    let isWanted = false;
    const values: string[] = [];
    for (const word of words) {
      if (/^--?[a-z][\w-]*$/i.test(word)) isWanted = option.test(word);
      else if (isWanted) values.push(word);
    }
    return values;
  };
  return claimsOfOptions(valuesOf, "the client's command line", environment);
}

/** The scripts of a project count only if they start the client. */
export function claimsOfScripts(files: string[], environment: ClientEnvironment): Claim[] {
  return files.flatMap((file) => {
    const text = readNamedFile(file);
    return STARTS_CLIENT.test(text) ? claimsOfCode(text, titleOfFile(file, environment), environment) : [];
  });
}

/** A command of a hook or a setting, with the scripts that it runs. What they print may go to Claude. */
export function claimsOfCommand(
  command: string,
  title: string,
  { environment, pluginRoot }: CommandPlace,
): Claim[] {
  const { cwd } = environment;
  const paths = command
    .replace(/["']/g, '')
    .split(/[\s;&|<>()]+/)
    .filter((word) => /[./]/.test(word));
  const scripts = paths.map((path) => {
    const fromProject = path
      .replace(/^\$\{?CLAUDE_PROJECT_DIR\}?/, '.')
      .replace(/^\$\{?CLAUDE_PLUGIN_ROOT\}?/, () => pluginRoot ?? '.');
    return readNamedFile(resolveWritten(fromProject, cwd, environment));
  });
  const claims = claimsOfCode([command, ...scripts].join('\n'), title, environment);
  for (const [, plugin = ''] of command.matchAll(
    /plugins[\\/](?:cache[\\/][^\\/]+|marketplaces)[\\/]([\w.-]+)/g,
  )) {
    claims.push(claimOnPattern(['plugin'], plugin, `${title} runs a file of it`));
  }
  return claims;
}

function claimsOfCode(code: string, title: string, environment: ClientEnvironment): Claim[] {
  // An option is `--agent x` in a shell, `"--agent", "x"` in a list of arguments, and `agent: "x"` for an SDK.
  const valuesOf: OptionReader = (name) => {
    const names = `(?:${name.replaceAll('-', '[-_]?')})`;
    const option = String.raw`(?:--${names}(?![\w-])|(?<![\w-])${names}(?=["']?\s?[:=]))`;
    const value = String.raw`[\s"',:=\\[]{1,40}(.{1,2000}?)(?=["']?\s*$|[\s"']--?[a-z])`;
    return [...code.matchAll(new RegExp(option + value, 'gim'))].map(([, found = '']) => found);
  };
  return [claimOfNames(code, title), ...claimsOfOptions(valuesOf, title, environment)];
}

function claimsOfOptions(valuesOf: OptionReader, title: string, environment: ClientEnvironment): Claim[] {
  const why = `${title} names it`;
  const itemsOf = (name: string) => valuesOf(name).flatMap((value) => value.match(LIST_ITEM) ?? []);
  const promptFiles = valuesOf('(?:append-)?system-prompt-file').map((path) =>
    resolveWritten(path.replace(/\\?["'].*/, '').trim(), environment.cwd, environment),
  );
  const prompts = [
    ...valuesOf('(?:append-(?:subagent-)?)?system-prompt|agents'),
    ...promptFiles.map(readNamedFile),
  ];
  const rules = itemsOf('(?:allowed-)?tools|permission-prompt-tool(?:-name)?');
  const claims = [
    ...prompts.map((prompt) => claimOfInstructions(prompt, title)),
    ...rules.flatMap((rule) => claimsOfRule(rule, why)),
    ...itemsOf('agent').map((name) => claimOnPattern(['agent'], name, why)),
    ...itemsOf('(?:dangerously-load-development-)?channels').map((channel) => claimOnChannel(channel, why)),
  ];
  if (itemsOf('effort').includes('ultracode')) {
    claims.push(claimOnPattern(['tool'], 'Workflow', `${title} asks for ultracode`));
  }
  return claims;
}

/** A channel is `server:NAME` or `plugin:NAME@MARKETPLACE`. */
function claimOnChannel(channel: string, why: string): Claim {
  const name = channel.replace(/^(?:server|plugin):|@.*/g, '');
  return channel.startsWith('plugin:') ? claimOnPattern(['plugin'], name, why) : claimOnServer(name, why);
}
