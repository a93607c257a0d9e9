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

const TEXTS = Object.entries(FILES).filter(([path]) => path.startsWith('grafana/dashboards/'));
const DASHBOARDS = TEXTS.map(([, text]) => JSON.parse(text));

for (const [path, text] of TEXTS)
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

    it('links to every other dashboard, in plain sight and with the selection', () => {
      assert.deepEqual(
        dashboard.links.map(({ url, includeVars }) => [url, includeVars]),
        DASHBOARDS.filter(({ uid }) => uid !== dashboard.uid).map(({ uid }) => [`/d/${uid}`, true]),
      );
      assert.doesNotMatch(text, /inControlsMenu/);
    });

    it('keeps its time range only in links to a dashboard that is made for it', () => {
      for (const { url, keepTime } of dashboard.links)
        assert.equal(
          keepTime,
          DASHBOARDS.find(({ uid }) => url === `/d/${uid}`).time.from === dashboard.time.from,
          url,
        );
    });

    it('has a series to name, whatever the data, in a panel that draws only a name', () => {
      for (const { title, targets } of queried.filter(({ options }) => options.textMode === 'name'))
        assert.match(targets[0].expr, / or on \(\) label_replace\(vector\(0\), "name", /, title);
    });

    it("fills a row's link from the columns that the row has", () => {
      for (const { title, fieldConfig, transformations } of queried) {
        const fields = [...JSON.stringify(fieldConfig).matchAll(/__data\.fields\.(\w+)/g)];
        for (const [, field] of fields)
          assert.ok(field in transformations.at(-1).options.renameByName, title);
      }
    });
  });

it('links each row of Fleet', () => {
  const { panels } = DASHBOARDS.find(({ uid }) => uid === 'bootgauge-fleet');
  const unlinked = panels.filter(
    ({ type, fieldConfig }) => type === 'table' && !JSON.stringify(fieldConfig).includes('/d/bootgauge-'),
  );
  assert.deepEqual(unlinked, []);
});
