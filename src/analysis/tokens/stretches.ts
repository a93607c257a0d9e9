const USUAL_CHARS = 1 << 16;
/** The pre-tokenizer's expression overflows V8's stack on a run a few times this long. */
const MOST_CHARS = 1 << 20;

/** Places where one piece always ends and the next begins, whatever stands around them. */
const SURE_BOUNDARY = /(?<=[^\s\u0085])[ \d]|(?<=\n)[^\s\u0085]/;

/**
 * Cuts a text into stretches that can be pre-tokenized apart, so that a huge one is never held as pieces all at
 * once. Only an unbroken run of over a million characters forces a cut that can change the count.
 */
export function* stretchesOf(text: string): Generator<string> {
  let start = 0;
  while (text.length - start > USUAL_CHARS) {
    const found = text.slice(start + USUAL_CHARS, start + MOST_CHARS).search(SURE_BOUNDARY);
    let end = start + (found < 0 ? MOST_CHARS : USUAL_CHARS + found);
    if ((text.codePointAt(end - 1) ?? 0) > 0xffff) end += 1;
    yield text.slice(start, end);
    start = end;
  }
  yield text.slice(start);
}
