// What one extension needs of the others: a skill its agent, an agent its tools, a server the skills that it sends
// Claude to. None of this counts unless that extension stays itself.

import {
  builtInNeeds,
  extensionKey,
  extensionsOf,
  extensionTitle,
  type Extension,
} from '../../model/extension.js';
import { componentDefinedBy, isDefinitionOf, type Definition } from '../definitions.js';
import { readFileText } from '../files.js';
import type { Claim, ComponentText } from './claim.js';
import { claimOfNames } from './mentions.js';

const claimsOfDefinition = ({ files }: Definition, title: string) =>
  files.map((file) => claimOfNames(readFileText(file), title));

export function claimsOfExtension(
  extension: Extension,
  definitions: Definition[],
  trialRows: ComponentText[],
): Claim[] {
  if (extension.kind === 'plugin') return claimsOfCommands(definitions, extension.name);
  const key = extensionKey(extension);
  const title = `the ${extensionTitle(extension)}`;
  if (extension.kind === 'mcp_server') {
    const isOwnInstructions = (row: ComponentText) =>
      row.category === 'mcp_instructions' && extensionsOf(row).map(extensionKey).includes(key);
    return trialRows.filter(isOwnInstructions).map(({ text }) => {
      const claim = claimOfNames(text, title);
      // A server's instructions stand under its name, which is no claim on all its tools.
      return (other) => (extensionKey(other) === key ? undefined : claim(other));
    });
  }
  const claims = definitions
    .filter((definition) => isDefinitionOf(definition, extension))
    .flatMap((definition) => claimsOfDefinition(definition, title));
  for (const needed of builtInNeeds(key)) {
    claims.push((other) =>
      extensionKey(other) === needed ? { is: 'needed', why: `${title} needs it` } : undefined,
    );
  }
  return claims;
}

/**
 * What the skills of one plugin name, or the user's own, since the user can type any of them at any time. A skill that
 * only the user can start needs all that it names.
 */
export function claimsOfCommands(definitions: Definition[], plugin: string): Claim[] {
  const commands = definitions.filter((one) => one.kind === 'skill' && one.plugin === plugin);
  return commands.flatMap((command) => {
    const claims = claimsOfDefinition(command, `the command /${componentDefinedBy(command).name}`);
    return command.isUserOnly ? claims : claims.map(asDoubtOfUncalled);
  });
}

/**
 * A skill that was never called still has its /name once it is hidden, and may then miss an agent or a tool. The
 * skills that it names are left out: those of a set refer to each other, so that none could ever go.
 */
function asDoubtOfUncalled(claim: Claim): Claim {
  return (extension) => {
    const need = extension.kind === 'skill' ? undefined : claim(extension);
    return need && { is: 'doubtful', why: need.why };
  };
}
