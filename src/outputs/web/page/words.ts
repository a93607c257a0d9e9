import { CORE, type ComponentKey } from '../../../model/boot.js';
import { serverId } from '../../../model/names.js';

const MINUTE = new Intl.DateTimeFormat('en-US', {
  month: 'short',
  day: 'numeric',
  hour: '2-digit',
  minute: '2-digit',
  hourCycle: 'h23',
});
const DAY = new Intl.DateTimeFormat('en-US', { month: 'short', day: 'numeric', year: 'numeric' });
const COMPACT = new Intl.NumberFormat('en-US', { notation: 'compact', maximumFractionDigits: 1 });

/** `Dec 19, 09:30` on the reader's clock, or `Dec 19, 2025` for another year. */
export function when(time: string): string {
  const date = new Date(time);
  return (date.getFullYear() === new Date().getFullYear() ? MINUTE : DAY).format(date);
}

/** `200K` */
export const compact = (amount: number): string => COMPACT.format(amount);

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** An MCP tool's name without its server, for where the server is shown beside it. */
export function nameWithoutServer({ name, group }: ComponentKey): string {
  const prefix = `mcp__${serverId(group)}__`;
  return (name.startsWith(prefix) && name.slice(prefix.length)) || name;
}

/** The server, file or plugin that brought a component, else empty. */
export const sourceOf = ({ group, plugin }: ComponentKey): string => group || (plugin === CORE ? '' : plugin);
