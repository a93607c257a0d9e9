import type { Day } from '../../base/day.js';
import type { Boot, Component } from '../../model/boot.js';
import type { Category } from '../../model/category.js';
import type { BootObservation } from '../../model/observation.js';
import type { Profile } from '../../model/profile.js';
import { DAMAGED, UnusableStore } from './fault.js';
import { storeDigest } from './fingerprint.js';
import { only, type Sql } from './sql.js';

// A boot is stored as JSON in `boots.body`. Its components are kept apart, in the table `parts`: a part is a run of
// neighbouring components of one category. Most boots repeat the parts of the last one, which are stored only once.

/** A boot, with what is needed to restore its gauges after a restart. */
export type StoredBoot = Pick<BootObservation, 'boot' | 'longContext' | 'cacheTtl'>;

/** A boot without its components. */
export type BootHead = Omit<Boot, 'components'>;

/** The JSON in `boots.body`. Calibrated counts differ from boot to boot, so they are not in the parts. */
interface BootBody {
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

/** Cuts the components into parts: a new one starts wherever the category changes. */
function splitIntoParts(components: Component[]): PartRow[][] {
  const parts: PartRow[][] = [];
  let previousCategory: Category | undefined;
  for (const component of components) {
    const { category, name, plugin, group, origin, hash, qwen_tokens, estimated_tokens, definition_hash } =
      component;
    const row: PartRow = [category, name, plugin, group, origin, hash, qwen_tokens, estimated_tokens];
    if (definition_hash !== undefined) row.push(definition_hash);
    if (category !== previousCategory) parts.push([]);
    parts.at(-1)?.push(row);
    previousCategory = category;
  }
  return parts;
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

/** Gives the part's id. Its day is that of its latest use, so that retention keeps it while a boot needs it. */
function savePart(sql: Sql, rows: PartRow[], day: Day): number {
  const components = JSON.stringify(rows);
  const digest = storeDigest(components);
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
  const body: BootBody = {
    head,
    long_context: longContext,
    cache_ttl: cacheTtl,
    parts: splitIntoParts(components).map((rows) => savePart(sql, rows, day)),
    claude_tokens: components.map((component) => component.claude_tokens),
  };
  return sealed(body);
}

/** The body as JSON, with a digest of itself that `verified` checks when it is read. */
const sealed = (body: BootBody) => JSON.stringify({ ...body, digest: storeDigest(JSON.stringify(body)) });

export function bodyWithProfile(json: string, profile: Profile): string {
  const body = bodyOf(json);
  return sealed({ ...body, head: { ...body.head, profile } });
}

// SQLite does not notice a changed byte inside a value, and a wrong figure is worse than none.
function verified(text: string, digest: string): string {
  if (storeDigest(text) !== digest) throw new UnusableStore(DAMAGED);
  return text;
}

/** Schema 1 did not say where a boot came from. It had only whole requests, nearly all from the proxy. */
function withProvenance(head: Omit<BootHead, 'source' | 'fidelity'> & Partial<BootHead>): BootHead {
  return { ...head, source: head.source ?? 'proxy', fidelity: head.fidelity ?? 'exact' };
}

function bodyOf(json: string): BootBody {
  const { digest, ...body } = JSON.parse(json) as BootBody & { digest: string };
  verified(JSON.stringify(body), digest);
  return { ...body, head: withProvenance(body.head) };
}

export const bootHeadOf = (json: string): BootHead => bodyOf(json).head;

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
