// How a command takes arguments for Claude Code. They may follow `--`, but PowerShell drops a bare `--` on its way to a
// program that npm installed. So the client's usual flags are also known by name, and any other flag is still an error.
import { Option, type Command } from 'commander';

/** The flags of Claude Code that can change a boot. None has the name of one of ours. */
const CLIENT_FLAGS = [
  '--add-dir <folders...>',
  '--agent <name>',
  '--agents <json>',
  '--allow-dangerously-skip-permissions',
  '--allowed-tools <tools...>',
  '--allowedTools <tools...>',
  '--append-system-prompt <text>',
  '--append-system-prompt-file <path>',
  '--bare',
  '--betas <names...>',
  '--brief',
  '--chrome',
  '--dangerously-skip-permissions',
  '--disable-slash-commands',
  '--disallowed-tools <tools...>',
  '--disallowedTools <tools...>',
  '--effort <level>',
  '--exclude-dynamic-system-prompt-sections',
  '--fallback-model <name>',
  '--ide',
  '--json-schema <json>',
  '--max-budget-usd <amount>',
  '--max-turns <count>',
  '--mcp-config <configs...>',
  '--model <name>',
  '--no-chrome',
  '--permission-mode <mode>',
  '--permission-prompt-tool <name>',
  '--permission-prompts <target>',
  '--plugin-dir <path>',
  '--plugin-url <url>',
  '--restricted',
  '--safe-mode',
  '--setting-sources <sources>',
  '--settings <json>',
  '--strict-mcp-config',
  '--system-prompt <text>',
  '--system-prompt-file <path>',
  '--tools <tools...>',
];

const OTHER_FLAGS = "if it is Claude Code's, put it after --, which PowerShell needs in quotes: '--'";

/** Lets a command take the client's flags among its own. The function that this returns gives them, once parsed. */
export function acceptClientFlags(command: Command): () => string[] {
  const given: string[] = [];
  for (const flags of CLIENT_FLAGS) {
    const option = new Option(flags).hideHelp();
    const name = option.name();
    command.addOption(option);
    // A flag with several values comes once for each, and the client joins those again.
    command.on(`option:${name}`, (value?: string) => {
      given.push(`--${name}`);
      if (value !== undefined) given.push(value);
    });
  }
  command.addHelpText(
    'after',
    "\nClaude Code's usual flags, such as --model, --settings and --mcp-config, go to it.\n" +
      `Any other goes after --, which PowerShell needs in quotes: '--'.`,
  );
  adviseOnUnknownFlag(command, OTHER_FLAGS);
  return () => given;
}

/** Adds advice to the error for a flag that is not known, unless it looks like one of ours, misspelt. */
export function adviseOnUnknownFlag(command: Command, advice: string): void {
  const usual = command.configureOutput();
  command.configureOutput({
    outputError(text, write) {
      const needsAdvice = text.includes('unknown option') && !text.includes('Did you mean');
      usual.outputError?.(needsAdvice ? `${text.trimEnd()}; ${advice}` : text, write);
    },
  });
}
