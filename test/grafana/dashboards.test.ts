import assert from 'node:assert/strict';
import { FILES } from '../../grafana/files.js';
import { CATEGORIES } from '../../src/model/category.js';

const COLOURS = Object.fromEntries(Object.entries(CATEGORIES).map(([name, { colour }]) => [name, colour]));

/** The colour that a panel gives each category, as a series or as a table's cell. */
function coloursOf({ fieldConfig }) {
  const entries = fieldConfig.overrides.flatMap(({ matcher, properties }) =>
    properties.flatMap(({ id, value }) => {
      if (id === 'mappings')
        return Object.entries(value[0].options).map(([name, { color }]) => [name, color]);
      return id === 'color' && matcher.options in CATEGORIES ? [[matcher.options, value.fixedColor]] : [];
    }),
  );
  return Object.fromEntries(entries);
}

for (const [path, text] of Object.entries(FILES).filter(([path]) => path.endsWith('.json')))
  describe(path, () => {
    const dashboard = JSON.parse(text);
    const queried = dashboard.panels.filter(({ targets }) => targets);

    it('can be imported into any Grafana', () => {
      assert.equal(dashboard.id, undefined);
      assert.deepEqual(
        new Set(text.match(/"uid": .*"/g)),
        new Set([`"uid": "${dashboard.uid}"`, '"uid": "${datasource}"']),
      );
    });

    it('asks a question in each panel, with a description and a unit', () => {
      for (const { title, description, fieldConfig } of queried)
        assert.ok(title.endsWith('?') && description && fieldConfig.defaults.unit, title);
    });

    it('gives each category its own colour', () => {
      const byCategory = queried.filter(
        ({ targets: [{ legendFormat, expr }] }) =>
          legendFormat === '{{category}}' || /^sum by \([^)]*category/.test(expr),
      );
      for (const panel of byCategory) assert.deepEqual(coloursOf(panel), COLOURS, panel.title);
    });

    it('has panels with ids of their own that do not overlap', () => {
      const cells = dashboard.panels.flatMap(({ gridPos: { x, y, w, h } }) =>
        Array.from({ length: w * h }, (_, index) => [x + (index % w), y + Math.floor(index / w)]),
      );
      assert.equal(new Set(cells.map(String)).size, cells.length);
      assert.ok(cells.every(([x]) => x < 24));
      assert.equal(new Set(dashboard.panels.map(({ id }) => id)).size, dashboard.panels.length);
    });

    it('keeps the selection and the time range in its links', () =>
      assert.deepEqual(
        dashboard.links.map(({ includeVars, keepTime, tags }) => [includeVars, keepTime, tags]),
        [[true, true, dashboard.tags]],
      ));
  });
