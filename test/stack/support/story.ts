import { startProgram } from '../../support/program.js';
import { bootRequest, nextTurn, prose, tool } from '../../support/requests.js';
import { until } from '../../support/until.js';
import { plausibleTokens, startUpstream } from '../../support/upstream.js';
import { backfill, startDocumented } from './prometheus.js';
import { startStack } from './stack.js';

const WEEK_SECONDS = 7 * 86400;
export const PATIENCE_MS = 240_000;

const deferred = ['WebFetch', 'mcp__plugin_dock-kit_radio__call'];
const ada = (options) => bootRequest({ headers: { 'x-bootgauge-user': 'ada' }, deferred, ...options });

const LAST_WEEK = { version: '2.1.300', memory: { 'CLAUDE.md': '# Harbour\nBooks berths.' } };
const USUAL = { version: '2.1.300' };
/** The client is upgraded, the server `sonar` is added, and the skill `logbook` is removed. */
const GROWN = {
  mcpTools: [
    tool('mcp__charts__plot'),
    tool('mcp__charts__export'),
    tool('mcp__sonar__sweep', prose(160)),
    tool('mcp__sonar__ping', prose(90)),
  ],
  skills: { 'dock-kit:mooring': 'Plans a berth.' },
};

const CALLS = [
  { type: 'tool_use', id: 'toolu_1', name: 'mcp__charts__plot', input: {} },
  { type: 'tool_use', id: 'toolu_2', name: 'Agent', input: { subagent_type: 'pilot', prompt: 'Steer.' } },
];

function answer(request, headers) {
  if (headers['x-test-usage'] === 'none') return {};
  const isBoot = !request.messages.some(({ role }) => role === 'assistant');
  const cached = isBoot ? 'cache_creation_input_tokens' : 'cache_read_input_tokens';
  return {
    usage: { input_tokens: 10, [cached]: plausibleTokens(request) - 10, output_tokens: 50 },
    content: isBoot ? CALLS : undefined,
  };
}

async function converse(replica, boot) {
  const seen = (await replica.booted(0)).length;
  await replica.send(boot);
  await replica.booted(seen + 1);
  await replica.send(nextTurn(boot));
}

function startScraper(replicas, prepareData) {
  const [first, second] = replicas.map(({ webUrl }) => new URL(webUrl).host);
  const targets = { 'gauge-1.example.com:9464': first, 'gauge-2.example.com:9464': second };
  return startDocumented('Your own Prometheus', { replacements: targets, prepareData });
}

/**
 * Two replicas see the project `harbour`, which was smaller a week ago. Replica a keeps its usual boot,
 * and b then sees it grow. `stops` gains a function for each thing that is started.
 */
export async function playStory(stops) {
  const started = (thing) => (stops.push(() => (thing.stop ?? thing.close)()), thing);
  const upstream = started(await startUpstream(answer));
  const start = async (env) => started(await startProgram(['--upstream', upstream.url], { env }));

  const retired = await start({});
  await converse(retired, ada(LAST_WEEK));
  const lastWeek = await retired.scrape();
  const prepareData = (folder) => backfill(folder, lastWeek, WEEK_SECONDS + 3600);

  const stack = started(await startStack({ prepareData }));
  const env = (id) => ({
    ...stack.environmentOf('bootgauge'),
    OTEL_RESOURCE_ATTRIBUTES: `service.instance.id=${id}`,
  });
  const a = await start(env('a'));
  const b = await start({
    ...env('b'),
    OTEL_EXPORTER_OTLP_PROTOCOL: 'grpc',
    OTEL_EXPORTER_OTLP_ENDPOINT: stack.grpcUrl,
  });
  const routes = { collector: stack.prometheus, scrape: started(await startScraper([a, b], prepareData)) };
  const everywhere = (expr) =>
    Promise.all(
      Object.values(routes).map((route) =>
        until(async () => (await route.query(expr)).length > 0, PATIENCE_MS),
      ),
    );

  const others = async () => {
    await converse(
      a,
      bootRequest({ cwd: '/home/bo/marina', mcpTools: [], headers: { 'x-bootgauge-user': 'bo' } }),
    );
    await converse(a, ada({ ...USUAL, model: 'house-model', skills: {}, mcpTools: [] }));
    await a.send(bootRequest({ cwd: '/home/bo/wreck', headers: { 'x-test-usage': 'none' } }));
  };

  const baselineSamples = 'count_over_time(profile:claude_boot_qwen_tokens:baseline{project="harbour"}[10m])';
  await converse(b, ada(USUAL));
  await everywhere(`${baselineSamples} >= 2`);
  await converse(a, ada({ ...USUAL, prompt: prose(2000) }));
  await others();
  await everywhere(`${baselineSamples} >= 6`);
  const firedEarly = await stack.prometheus.query('ALERTS{alertname=~"BootContext.+"}');

  const grown = ada(GROWN);
  await converse(b, grown);
  await others();
  await everywhere('count_over_time(ALERTS{alertname="BootContextGrew"}[10m]) >= 4');
  await everywhere('count(claude_boot_component_tokens{component="logbook", project="harbour"}) == 1');
  return { stack, routes, a, b, retired, grown, firedEarly };
}
