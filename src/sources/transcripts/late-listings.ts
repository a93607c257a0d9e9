import { fieldsOf, stringOf } from '../../base/json.js';
import { isPrompt } from './chain.js';
import { blocksIn, type RecordFields } from './records.js';

// A listing is the client's list of skills, agents, deferred tools or MCP instructions. When a session opens with a
// `!command` or `/goal`, the client sends its listings with the next request. They are boot context all the same.

const LISTINGS = new Set<unknown>([
  'skill_listing',
  'agent_listing_delta',
  'deferred_tools_delta',
  'mcp_instructions_delta',
]);

const COMMAND = /^\s*<(?:bash|command|local-command)-/;

const attachmentTypeOf = ({ attachment }: RecordFields) => fieldsOf(attachment).type;

const isCommand = ({ message }: RecordFields) =>
  COMMAND.test(stringOf(blocksIn(fieldsOf(message).content)[0]?.text) ?? '');

/** Takes the lines of each request after a boot, and gives the listings among them that belong to that boot. */
export type LateListingFinder = (lines: RecordFields[]) => RecordFields[];

export function createLateListingFinder(bootLines: RecordFields[]): LateListingFinder {
  const inBoot = new Set(bootLines.map(attachmentTypeOf));
  const release = bootLines.at(-1)?.version;
  let isAwaited = true;
  return (lines) => {
    if (!isAwaited) return [];
    // A session that is resumed under a later release may record a listing that its boot had sent unrecorded.
    const listings = lines.filter(
      (line) =>
        LISTINGS.has(attachmentTypeOf(line)) &&
        !inBoot.has(attachmentTypeOf(line)) &&
        line.version === release,
    );
    const hasCome = listings.some(({ attachment }) => fieldsOf(attachment).isInitial === true);
    const prompts = lines.filter(isPrompt);
    isAwaited = !hasCome && prompts.length > 0 && prompts.every(isCommand);
    return hasCome ? listings : [];
  };
}
