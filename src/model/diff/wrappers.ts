import type { ComponentKey } from '../boot.js';

// A wrapper is text of the client's own that is in a boot only because of the user's things: the headings and tags
// around them, and the tools that reach them.

/** The tools and the heading that come with MCP servers. Nothing in a request tells which server brought them. */
export const isMcpWrapper = ({ category, name, group }: ComponentKey): boolean =>
  category === 'reminder'
    ? name === 'MCP instructions preamble'
    : group === '' && /Mcp(?:Resource|Servers$)/.test(name);

/** The heading of a list or of a memory file, or the tags around one. */
export const isFrame = ({ category, name }: ComponentKey): boolean =>
  category === 'reminder' && (name === 'reminder tags' || name.endsWith(' preamble'));

export const isWrapper = (row: ComponentKey): boolean =>
  row.category === 'reminder' || row.name === 'ToolSearch' || isMcpWrapper(row);
