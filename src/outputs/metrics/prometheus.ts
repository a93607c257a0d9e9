import { METRICS } from './catalogue.js';
import { familiesOf, type Series } from './series.js';

// The SDK's serializer cleans every label of every series anew, which takes seconds on a team's
// export. Our names need no cleaning, and our values hold no line break.

const escape = (value: string) => (/["\\]/.test(value) ? value.replace(/["\\]/g, '\\$&') : value);

function line(name: string, labels: Series['labels'], value: number): string {
  const pairs = Object.entries(labels).map(([key, text]) => `${key}="${escape(text)}"`);
  return pairs.length > 0 ? `${name}{${pairs.join(',')}} ${value}\n` : `${name} ${value}\n`;
}

function linesOf({ name, labels, value }: Series): string {
  if (typeof value === 'number') return line(name, labels, value);
  const { boundaries, counts } = value.buckets;
  // Prometheus's buckets are cumulative: each also counts all below it.
  let cumulative = 0;
  const buckets = counts.map((count, at) => {
    cumulative += count;
    return line(`${name}_bucket`, { ...labels, le: String(boundaries[at] ?? '+Inf') }, cumulative);
  });
  return (
    buckets.join('') + line(`${name}_sum`, labels, value.sum) + line(`${name}_count`, labels, value.count)
  );
}

/** Prometheus's text format, version 0.0.4. */
export const prometheusText = (series: Series[]): string =>
  familiesOf(series)
    .map(([name, family]) => {
      const { help, type } = METRICS[name];
      return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${family.map(linesOf).join('')}`;
    })
    .join('');
