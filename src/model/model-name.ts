const PROVIDER_PREFIX = /^(?:.*\/)?(?:(?:[a-z-]+\.)?anthropic\.)?(?=claude-)/;
const SNAPSHOT_SUFFIX = /(?:-latest|(?:-v\d(?=@))?[-@](?:\d{8}|\d{4}-\d\d-\d\d))?(?:-v\d+(?::\d+)?)?$/;
const VERSION_FIRST = /^claude-(\d+(?:-\d+)?)-([a-z]+)$/;

/**
 * One spelling for the names of one model: `us.anthropic.claude-3-7-sonnet-20250219-v1:0` is
 * `claude-sonnet-3-7`. Only a provider's prefix, a date and word order are forgiven, so a new version or
 * variant never takes the name of an old one. Other makers' models keep their names.
 */
export function plainModelName(model: string): string {
  const name = model.toLowerCase().replace(/\[1m\]$/, '');
  if (!PROVIDER_PREFIX.test(name)) return name;
  return name
    .replace(PROVIDER_PREFIX, '')
    .replace(SNAPSHOT_SUFFIX, '')
    .replace(/(?<=\d)\.(?=\d)/, '-')
    .replace(VERSION_FIRST, 'claude-$2-$1')
    .replace(/(?<=^claude-[a-z]+-\d+)-0$/, '');
}
