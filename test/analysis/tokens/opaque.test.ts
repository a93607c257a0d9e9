import assert from 'node:assert/strict';
import fc from 'fast-check';
import { imageSize } from '../../../src/analysis/tokens/image-size.js';
import { guessBlock } from '../../../src/analysis/tokens/opaque.js';
import { attachment, png } from './attachments.js';

/** The first bytes of a blank 300 by 70 image, as Pillow writes it. */
const HEADERS = {
  GIF: 'R0lGODdhLAFGAIEAAAAAAAAAAAAAAAAAACwAAAAA',
  'lossy WebP': 'UklGRmIAAABXRUJQVlA4IFYAAAAwCACdASosAUYA',
  'lossless WebP': 'UklGRiAAAABXRUJQVlA4TBQAAAAvK0ERAAcQEf0P',
  'extended WebP': 'UklGRowAAABXRUJQVlA4WAoAAAAQAAAAKwEARQAA',
  'progressive JPEG':
    '/9j/4AAQSkZJRgABAQAAAQABAAD/2wBDAAgGBgcGBQgHBwcJCQgKDBQNDAsLDBkSEw8UHRofHh0aHBwgJC4nICIsIxwcKDcpLDAxNDQ0Hyc5PTgyPC4zNDL/wgALCABGASwBAREA/8QA',
};

describe('imageSize', () => {
  for (const [format, header] of Object.entries(HEADERS))
    it(`reads ${format}`, () => assert.deepEqual(imageSize(Buffer.from(header, 'base64')), [300, 70]));
});

describe('guessBlock', () => {
  it("counts an image's patches, within each generation's limit", () => {
    const estimateOf = (...size) => Object.values(guessBlock(attachment('image', png(...size))).estimate);
    assert.deepEqual(estimateOf(1024, 1024), [1369, 1369]);
    assert.deepEqual(estimateOf(1920, 1080), [1568, 2691]);
    assert.deepEqual(estimateOf(8000, 8000), [1568, 4784]);
  });

  it("counts a PDF's pages", () => {
    const pdf = Buffer.from('%PDF-1.4 <</Type /Pages>> <</Type /Page>> <</Type/Page/Parent 1 0 R>>');
    assert.equal(guessBlock(attachment('document', pdf)).estimate['claude-4.7'], 2 * 2300);
  });

  it('gives a damaged image a positive estimate', () => {
    const starts = [png(1, 1), ...Object.values(HEADERS).map((header) => Buffer.from(header, 'base64'))];
    const isPositive = (start, kept, rest) =>
      guessBlock(attachment('image', Buffer.concat([start.subarray(0, kept), rest]))).estimate['claude-4.6'] >
      0;
    fc.assert(
      fc.property(fc.constantFrom(...starts), fc.nat(105), fc.uint8Array({ size: 'medium' }), isPositive),
      { seed: 5, numRuns: 500 },
    );
  });
});
