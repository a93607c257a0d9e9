// Turns a boot into the entries of a baseline, which must be the same on every machine that has the same project.
import { posix } from 'node:path';
import type { Row } from '../../analysis/split/row.js';
import { readMachine } from '../../client/machine.js';
import { splitRequest } from '../../analysis/split/split.js';
import { calibrate } from '../../analysis/tokens/calibrate.js';
import type { Counter } from '../../analysis/tokens/counter.js';
import { componentKey, type Component, type ComponentKey, type Tally } from '../../model/boot.js';
import type { Category } from '../../model/category.js';
import type { MessagesRequest } from '../../wire/request.js';

/** A component as a baseline has it: the same on every machine and on every day. */
export interface BaselineComponent extends ComponentKey {
  /** Estimated, so that calibration cannot move it. */
  tokens: number;
  qwen_tokens: number;
}

/** These differ between two runs in one checkout. */
const UNSTABLE: Category[] = ['conversation', 'environment', 'unattributed'];

const FILE_HEADER = /^Contents of (?:[/~\\]|[A-Za-z]:[\\/]).*?(?= \([^()]*\):$|:$)/gm;
const MEMORY_FOLDER = /(?:[A-Za-z]:)?[\\/][^`\n]{0,500}?[\\/]projects[\\/][^\\/\s]+[\\/]memory/g;

/** The client writes this machine's paths into its own text, and a longer path is more tokens. */
function withoutPaths(text: string, category: Category, project: string): string {
  if (category === 'memory') return text;
  const neutral = text.replace(FILE_HEADER, 'Contents of /file').replace(MEMORY_FOLDER, '/memory');
  return project.length > 1 && category === 'hook' ? neutral.replaceAll(project, '/project') : neutral;
}

/** A memory file above the project, named from the project and not from the home folder or the root. */
function portableFile(file: string, project: string): string {
  if (!/^(~\/(?!\.claude\/)|\/|[a-z]:\/)/i.test(file)) return file;
  const steps = file.replace(/^(~|[a-z]:)?\//i, '').split('/');
  const folder = `${project.replaceAll('\\', '/')}/`;
  for (let shared = steps.length - 1; shared > 0; shared--) {
    const ancestor = `/${steps.slice(0, shared).join('/')}/`;
    const at = folder.indexOf(ancestor);
    if (at >= 0)
      return folder.slice(at + ancestor.length).replace(/[^/]+/g, '..') + steps.slice(shared).join('/');
  }
  return file.startsWith('~') ? file : `…/${posix.basename(file)}`;
}

/** One entry a component, in an order that no locale and no client release changes. */
export function entriesOf({ components }: Pick<Tally, 'components'>, project = ''): BaselineComponent[] {
  const entries = new Map<string, BaselineComponent>();
  const add = ({ category, name, plugin, group, estimated_tokens, qwen_tokens }: Component) => {
    const key = {
      category,
      plugin,
      group: category === 'memory' ? portableFile(group, project) : group,
      name,
    };
    const entry = entries.get(componentKey(key)) ?? { ...key, tokens: 0, qwen_tokens: 0 };
    entry.tokens += estimated_tokens;
    entry.qwen_tokens += qwen_tokens;
    entries.set(componentKey(key), entry);
  };
  components.filter(({ category }) => !UNSTABLE.includes(category)).forEach(add);
  const order = ({ category, plugin, group, name }: BaselineComponent) =>
    [category, plugin, group, name].join('\0');
  return [...entries.values()]
    .filter(({ tokens }) => tokens > 0)
    .sort((a, b) => (order(a) < order(b) ? -1 : 1));
}

interface PortableOptions {
  /** Whether the request's paths are those of this machine. */
  isLocal?: boolean;
  /** The first release took a skill's injected text for the user's prompt, so its baselines lack it. */
  withoutInjected?: boolean;
}

/** Counts a request again with its machine's paths taken out. */
export function portableEntries(
  request: MessagesRequest,
  counter: Counter,
  options: PortableOptions = {},
): BaselineComponent[] {
  const split = splitRequest(request, { lookUp: options.isLocal ? readMachine : undefined });
  const { workingDirectory = '', location, injectedSkills } = split;
  const isInjected = ({ category, name, text }: Row) =>
    category === 'skill' &&
    injectedSkills.some((skill) => skill.name === name) &&
    !text.startsWith(`- ${name}`);
  const neutral = split.rows
    .filter((row) => !(options.withoutInjected && isInjected(row)))
    .map((row) =>
      row.form.kind === 'text'
        ? { ...row, text: withoutPaths(row.text, row.category, workingDirectory) }
        : row,
    );
  return entriesOf(
    calibrate(counter.count(neutral, request), null, 'weighted'),
    location.checkout ?? workingDirectory,
  );
}
