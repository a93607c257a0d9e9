import assert from 'node:assert/strict';
import { loadCounter } from '../../src/analysis/tokens/counter.js';
import { describeShared, sharedRecords } from '../support/shared-data.js';
import {
  byTokenizer,
  componentErrors,
  FILES,
  isBoot,
  sectionErrors,
  summarise,
  TARGETS,
  totalErrors,
} from './score.js';

const assertWithin = (figure, target, what) => assert.ok(figure <= target, `${what}: ${figure} > ${target}`);

describe('accuracy', () => {
  let counter;
  before(async () => (counter = await loadCounter()));

  it('estimates memory sections in other languages, and fenced code', () => {
    const results = sectionErrors(counter);
    assert.equal(results.length, 10);
    for (const { kind, tokenizer, mean } of results)
      assertWithin(mean, TARGETS.section, `${kind}, ${tokenizer}`);
  });

  describeShared('on recorded requests', () => {
    it('estimates every recorded boot within 1%', () => {
      const { count, worst } = summarise(
        totalErrors(sharedRecords('accuracy/recorded.jsonl').filter(isBoot), counter),
      );
      assert.ok(count > 20);
      assertWithin(worst, TARGETS.boot, 'worst boot');
    });

    for (const file of FILES) {
      it(`meets its targets on ${file}, under both tokenizers`, () => {
        const groups = byTokenizer(sharedRecords(`accuracy/${file}`), counter);
        assert.equal(groups.length, 2);
        for (const { tokenizer, records } of groups) {
          const { mean, p95 } = summarise(componentErrors(records, counter, 'weighted'));
          assertWithin(mean, TARGETS.mean, `mean, ${tokenizer}`);
          assertWithin(p95, TARGETS.p95, `95th percentile, ${tokenizer}`);
          assertWithin(summarise(totalErrors(records, counter)).mean, TARGETS.total, `total, ${tokenizer}`);
        }
      });
    }
  });
});
