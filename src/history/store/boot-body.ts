import type { Day } from '../../base/day.js';
import type { Boot, Component } from '../../model/boot.js';
import type { Category } from '../../model/category.js';
import type { BootObservation } from '../../model/observation.js';
import type { Profile } from '../../model/profile.js';
import { DAMAGED, UnusableStore } from './fault.js';
import { digestOf } from './fingerprint.js';
import { only, type Sql } from './sql.js';

/** A boot, with what is needed to restore its gauges after a restart. */
export type StoredBoot = Pick<BootObservation, 'boot' | 'longContext' | 'cacheTtl'>;

/** A boot without its components. */
export type BootHead = Omit<Boot, 'components'>;

/** The JSON in `boots.body`. Calibrated counts differ from boot to boot, so they are not in the parts. */
interface Body {
  head: BootHead;
  long_context: boolean;
  cache_ttl: BootObservation['cacheTtl'];
  parts: number[];
  claude_tokens: (number | null)[];
}

/** `parts.components` is a JSON list of these. */
type PartRow = [
  category: Category,
  name: string,
  plugin: string,
  group: string,
  origin: string,
  hash: string,
  qwen_tokens: number,
  estimated_tokens: number,
  definition_hash?: string,
];

function runsOf(components: Component[]): PartRow[][] {
  const runs: PartRow[][] = [];
  for (const component of components) {
    const { category, name, plugin, group, origin, hash, qwen_tokens, estimated_tokens, definition_hash } =
      component;
    const row: PartRow = [category, name, plugin, group, origin, hash, qwen_tokens, estimated_tokens];
    if (definition_hash !== undefined) row.push(definition_hash);
    if (runs.at(-1)?.[0]?.[0] !== category) runs.push([]);
    runs.at(-1)?.push(row);
  }
  return runs;
}

function componentOf(row: PartRow, claude_tokens: number | null): Component {
  const [category, name, plugin, group, origin, hash, qwen_tokens, estimated_tokens, definition_hash] = row;
  const component: Component = {
    category,
    name,
    plugin,
    group,
    origin,
    qwen_tokens,
    estimated_tokens,
    claude_tokens,
    hash,
  };
  if (definition_hash !== undefined) component.definition_hash = definition_hash;
  return component;
}

function savePart(sql: Sql, rows: PartRow[], day: Day): number {
  const components = JSON.stringify(rows);
  const digest = digestOf(components);
  const find = () =>
    sql.all<{ id: number; day: Day }>('SELECT id, day FROM parts WHERE digest = :digest', { digest });
  const [known] = find();
  if (known && known.day >= day) return known.id;
  sql.run(
    `INSERT INTO parts (digest, day, components) VALUES (:digest, :day, :components)
     ON CONFLICT (digest) DO UPDATE SET day = :day`,
    { digest, day, components },
  );
  return only(find()).id;
}

/** Stores the parts of a boot that are new, and gives the body that refers to them. */
export function saveBody(sql: Sql, { boot, longContext, cacheTtl }: StoredBoot, day: Day): string {
  const { components, ...head } = boot;
  const body: Body = {
    head,
    long_context: longContext,
    cache_ttl: cacheTtl,
    parts: runsOf(components).map((rows) => savePart(sql, rows, day)),
    claude_tokens: components.map((component) => component.claude_tokens),
  };
  return sealed(body);
}

const sealed = (body: Body) => JSON.stringify({ ...body, digest: digestOf(JSON.stringify(body)) });

export function withProfile(json: string, profile: Profile): string {
  const body = bodyOf(json);
  return sealed({ ...body, head: { ...body.head, profile } });
}

// SQLite does not notice a changed byte inside a value, and a wrong figure is worse than none.
function verified(text: string, digest: string): string {
  if (digestOf(text) !== digest) throw new UnusableStore(DAMAGED);
  return text;
}

/** Schema 1 did not say where a boot came from. It had only whole requests, nearly all from the proxy. */
function withProvenance(head: Omit<BootHead, 'source' | 'fidelity'> & Partial<BootHead>): BootHead {
  return { ...head, source: head.source ?? 'proxy', fidelity: head.fidelity ?? 'exact' };
}

function bodyOf(json: string): Body {
  const { digest, ...body } = JSON.parse(json) as Body & { digest: string };
  verified(JSON.stringify(body), digest);
  return { ...body, head: withProvenance(body.head) };
}

export const headOf = (json: string): BootHead => bodyOf(json).head;

export function loadBody(sql: Sql, json: string): StoredBoot {
  const body = bodyOf(json);
  const parts = sql.all<{ components: string; digest: string }>(
    'SELECT components, digest FROM json_each(:ids) AS wanted JOIN parts ON parts.id = wanted.value ORDER BY wanted.key',
    { ids: JSON.stringify(body.parts) },
  );
  const rows = parts.flatMap((part) => JSON.parse(verified(part.components, part.digest)) as PartRow[]);
  if (rows.length !== body.claude_tokens.length) throw new UnusableStore(DAMAGED);
  const components = rows.map((row, index) => componentOf(row, body.claude_tokens[index] ?? null));
  return { boot: { ...body.head, components }, longContext: body.long_context, cacheTtl: body.cache_ttl };
}
