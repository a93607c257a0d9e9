import type { Boot, Component } from '../../model/boot.js';
import { csvTable } from './csv.js';

const FIELDS = [
  'category',
  'name',
  'plugin',
  'group',
  'origin',
  'qwen_tokens',
  'estimated_tokens',
  'claude_tokens',
] as const;

interface ComponentOfBoot {
  boot: Boot;
  component: Component;
}

/** A line a component, under one header. Several boots gain a last column that tells them apart. */
export function bootsCsv(boots: Boot[], isWanted: (component: Component) => boolean = () => true): string {
  const column = (key: string, value: (line: ComponentOfBoot) => string | number | null) => ({
    key,
    title: key,
    value,
  });
  return csvTable<ComponentOfBoot>({
    columns: [
      ...FIELDS.map((field) => column(field, ({ component }) => component[field])),
      column('cal_source', ({ boot }) => boot.cal_source),
      ...(boots.length > 1 ? [column('boot_id', ({ boot }) => boot.id)] : []),
    ],
    rows: boots.flatMap((boot) => boot.components.filter(isWanted).map((component) => ({ boot, component }))),
  });
}
