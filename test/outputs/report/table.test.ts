import assert from 'node:assert/strict';
import fc from 'fast-check';
import MarkdownIt from 'markdown-it';
import { count, delta, plural, share, usd } from '../../../src/base/numbers.js';
import { printable } from '../../../src/base/text.js';
import { renderTable } from '../../../src/outputs/report/document.js';
import { markdownText } from '../../../src/outputs/report/markdown.js';
import { paint, PLAIN, screenOf } from '../../../src/outputs/report/screen.js';
import { bar } from '../../../src/outputs/report/table.js';
import { terminalTable } from '../../../src/outputs/report/terminal.js';
import { shorten, widthOf, wrap } from '../../../src/outputs/report/width.js';

const SEEDED = { seed: 1, numRuns: 500 };

const table = (...rows) => ({
  columns: [
    { key: 'name', title: 'Name', value: ([name]) => name },
    { key: 'change', title: 'Change', kind: 'delta', value: ([, change]) => change },
    { key: 'bar', title: '', kind: 'bar', value: () => 0.25 },
  ],
  rows,
});

describe('a CSV table', () => {
  const line = (...cells) => renderTable(table(cells), 'csv').split('\n')[1];

  it('has raw numbers, an empty field for what is not known, and no bars', () => {
    assert.equal(renderTable(table(['a', -1200.5], ['b', null]), 'csv'), 'name,change\na,-1200.5\nb,\n');
  });

  it('quotes what would start another cell', () => {
    assert.equal(line('a,"b"', 1), '"a,""b""",1');
    assert.equal(line('a;b', 1), '"a;b",1');
  });

  it('keeps a spreadsheet from running a name', () => {
    for (const name of ['=1+1', '+a', '-a', '@a', ' =a', '＝a']) assert.equal(line(name, 1), `'${name},1`);
    assert.equal(line('\t=a', 1), "' =a,1");
  });
});

describe('a Markdown table', () => {
  const markdown = new MarkdownIt({ html: true, linkify: true });
  const marks = [...'\\`*_[]()<>|~&#!-+=.:@$ \na1é', '&amp;', 'http://a.io', 'www.a.io', 'a@b.io', '<b>'];
  const names = fc.string({ unit: fc.constantFrom(...marks), maxLength: 12 }).map((name) => `x${name}x`);

  it('aligns numbers to the right', () => {
    assert.equal(
      renderTable(table(['mcp__a__b', 1200], ['b', null]), 'md'),
      '| Name | Change |  |\n| --- | ---: | --- |\n| mcp__a__b | +1,200 | ████ |\n| b | – | ████ |\n',
    );
  });

  it('shows any name as itself, in one cell, with no markup', () => {
    const holds = (name) => {
      const cells = markdown
        .parse(renderTable(table([name, 1]), 'md'), {})
        .filter((t) => t.type === 'inline');
      const { children } = cells[3];
      assert.ok(children.every(({ type }) => ['text', 'code_inline'].includes(type)));
      assert.equal(children.map(({ content }) => content).join(''), printable(name));
      assert.equal(cells[4].content, '+1');
    };
    fc.assert(fc.property(names, holds), SEEDED);
  });

  it('keeps a name at the start of a line from opening a block', () => {
    for (const name of ['# a', '> a', '- a', '+ a', '1. a', '2) a', '---', '```', '    a']) {
      assert.equal(markdown.parse(markdownText(name), {})[0].type, 'paragraph_open', name);
    }
  });
});

describe('a terminal table', () => {
  const lines = (columns, ...rows) => terminalTable(table(...rows), { ...PLAIN, columns }).split('\n');

  it('aligns wide characters by the room that they take', () => {
    assert.deepEqual(lines(80, ['港の規則', 1200], ['a', -5]), [
      'Name      Change',
      '港の規則  +1,200  ████',
      'a             -5  ████',
      '',
    ]);
  });

  it('gives up its bars, then the middle of a name, and never a digit', () => {
    const long = ['mcp__charts__export_to_file', 1_234_567];
    assert.equal(lines(40, long)[1], 'mcp__charts__export_to_file  +1,234,567');
    assert.equal(lines(27, long)[1], 'mcp__ch…to_file  +1,234,567');
  });

  it('lets no name move the cursor, break the line or reverse the text', () => {
    assert.match(lines(80, ['a\x1b[2J\r\nb\u202ec', 1])[1], /^a\ufffd\[2J {2}b\ufffdc /);
  });

  it('shortens any text to its width, on whole characters', () => {
    const holds = (text, width) => {
      const short = shorten(printable(text), width);
      return widthOf(short) <= width && short.isWellFormed();
    };
    fc.assert(fc.property(fc.string({ unit: 'grapheme' }), fc.integer({ min: 1, max: 12 }), holds), SEEDED);
  });

  it('wraps a sentence between words', () => {
    assert.deepEqual(wrap('the ferry leaves at noon', 10), ['the ferry', 'leaves at', 'noon']);
  });

  it('takes colour only on a terminal that wants it', () => {
    const terminal = { isTTY: true, columns: 100, getColorDepth: () => 24 };
    assert.equal(paint('a', '#010203', screenOf(terminal, {})), '\x1b[38;2;1;2;3ma\x1b[0m');
    assert.equal(paint('a', '#ff0000', { columns: 80, colourDepth: 8 }), '\x1b[38;5;196ma\x1b[0m');
    assert.equal(paint('a', 'bold', screenOf(terminal, { NO_COLOR: '1' })), 'a');
    assert.equal(paint('a', 'bold', screenOf({}, {})), 'a');
  });
});

describe('numbers for people', () => {
  it('are grouped and signed, and never minus zero', () => {
    assert.deepEqual([count(19790), count(-0.2), delta(1200), delta(0)], ['19,790', '0', '+1,200', '0']);
    assert.deepEqual([plural(1, 'boot'), plural(1200, 'boot')], ['1 boot', '1,200 boots']);
  });

  it('never round something down to nothing', () => {
    assert.deepEqual([12.4, 0.0099, 1e-9, 0].map(usd), ['$12.40', '$0.0099', '<$0.0001', '$0.00']);
    assert.deepEqual([0.125, 1e-9, 0].map(share), ['12.5%', '<0.1%', '0.0%']);
    assert.deepEqual([bar(1e-9), bar(0), bar(NaN), bar(2, 3)], ['▏', '', '', '███']);
  });
});
