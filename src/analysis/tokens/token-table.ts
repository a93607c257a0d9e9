/**
 * Finds a token by its id, and an id by its token. It is a hash table over one long string, because a Map of
 * 150,000 strings is five times the size, and slower to build.
 */
export interface TokenTable {
  size: number;
  idOf(token: string): number | undefined;
  tokenOf(id: number): string;
}

/** A power of two, over three times the vocabulary, so that most searches end at the first bucket. */
const BUCKETS = 1 << 19;
const EMPTY = -1;

/** FNV-1a. */
function bucketOf(text: string, start: number, end: number): number {
  let hash = 0x811c9dc5;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash ^ (hash >>> 16)) & (BUCKETS - 1);
}

const nextBucket = (bucket: number) => (bucket + 1) & (BUCKETS - 1);

/** `tokens` holds them in order of id, between spaces. */
export function createTokenTable(tokens: string): TokenTable {
  const offsets = [0];
  for (let at = tokens.indexOf(' '); at >= 0; at = tokens.indexOf(' ', at + 1)) offsets.push(at + 1);
  const size = offsets.length;
  const starts = new Uint32Array(size + 1).fill(tokens.length + 1);
  starts.set(offsets);
  const startOf = (id: number) => starts[id] ?? 0;
  const endOf = (id: number) => startOf(id + 1) - 1;

  const buckets = new Int32Array(BUCKETS).fill(EMPTY);
  for (let id = 0; id < size; id++) {
    let bucket = bucketOf(tokens, startOf(id), endOf(id));
    while (buckets[bucket] !== EMPTY) bucket = nextBucket(bucket);
    buckets[bucket] = id;
  }

  return {
    size,
    tokenOf: (id) => tokens.slice(startOf(id), endOf(id)),
    idOf(token) {
      for (let bucket = bucketOf(token, 0, token.length); ; bucket = nextBucket(bucket)) {
        const id = buckets[bucket] ?? EMPTY;
        if (id === EMPTY) return undefined;
        if (endOf(id) - startOf(id) === token.length && tokens.startsWith(token, startOf(id))) return id;
      }
    },
  };
}
