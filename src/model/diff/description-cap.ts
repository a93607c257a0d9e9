import { componentKey, type Boot, type ComponentKey } from '../boot.js';
import { compareReleases } from '../models.js';

// Some releases cut each skill's description at 250 characters. Across the first or the last of them, every long
// description changes though nobody edited it. The history has no text, so a cut entry is known by its size.

const FIRST_TO_CUT = '2.1.86';
const FIRST_NOT_TO_CUT = '2.1.105';

/** No entry with a description of 250 characters has fewer Qwen3 tokens. */
const LEAST_CUT_TOKENS = 40;

const cutsDescriptions = ({ client_version }: Boot) =>
  compareReleases(client_version, FIRST_TO_CUT) >= 0 && compareReleases(client_version, FIRST_NOT_TO_CUT) < 0;

/** Whether a skill changed because one boot's release cuts its description, and the other's does not. */
export function isByDescriptionCap(row: ComponentKey, a: Boot, b: Boot): boolean {
  if (row.category !== 'skill' || cutsDescriptions(a) === cutsDescriptions(b)) return false;
  const entriesIn = ({ components }: Boot) =>
    components.filter((one) => one.name === row.name && componentKey(one) === componentKey(row));
  const cut = entriesIn(cutsDescriptions(a) ? a : b);
  const whole = entriesIn(cutsDescriptions(a) ? b : a);
  // The mark that ends a cut description can cost a token more than the few characters that it replaced.
  return (
    cut.length === whole.length &&
    cut.every(
      ({ qwen_tokens }, at) =>
        qwen_tokens >= LEAST_CUT_TOKENS && (whole[at]?.qwen_tokens ?? 0) >= qwen_tokens - 1,
    )
  );
}
