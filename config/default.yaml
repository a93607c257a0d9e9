# Every setting of bootgauge, at its default. Copy this file, take the # off the keys that you
# change, and pass it with --config. `npm run generate:docs` writes it from src/config/settings/.

### Proxy

## port of the proxy; 0 takes a free one
# port: 8788

## address of the proxy
# host: 127.0.0.1

## where requests go; it may have a path prefix
# upstream: https://api.anthropic.com

## where requests for Bedrock go, such as https://bedrock-runtime.REGION.amazonaws.com
# bedrock-upstream: <url>

## where requests for Vertex go, such as https://aiplatform.googleapis.com/v1
# vertex-upstream: <url>

## where requests for Foundry go, such as https://RESOURCE.services.ai.azure.com/anthropic
# foundry-upstream: <url>

## where requests for Mantle go, such as https://bedrock-mantle.REGION.api.aws/anthropic
# mantle-upstream: <url>

## access token that the proxy asks for, in the x-bootgauge-token header
# proxy-token: <token>

## PEM certificate: both ports speak HTTPS
# tls-cert: <path>

## PEM private key of that certificate
# tls-key: <path>

## how long open streams may go on after SIGTERM
# drain-seconds: 600

### Operations port

## port of /metrics, the health checks, the API and the page
# metrics-port: 9464

## address of that port
# metrics-host: 127.0.0.1

## access token that this port asks for, as a bearer token or a password
# metrics-token: <token>

## host names, with commas between, that this port answers to besides localhost
# metrics-allowed-hosts: []

### Analysis

## how the server's total is shared among components (weighted|proportional)
# calibration: weighted

## smaller requests are never boots
# min-body-bytes: 10000

### Reports and logs

## CSV report of the latest boot; ./claude_boot_stats.csv unless --md or --no-csv
# csv: <path>

## Markdown report of the latest boot
# md: <path>

## write one report, then go on proxying and exporting (true|false)
# once: false

## auto is text on a terminal, else JSON lines (auto|text|json)
# log-format: auto

## the least severe log line that is written (info|warn|error|silent)
# log-level: info

### Metrics

## the finest level that gets series (component|category)
# detail: component

## components a profile with series of their own; the rest are folded
# max-components: 500

## profiles exported; the idlest is removed first
# max-profiles: 500

## an idle profile leaves the export after this long; 0 never
# profile-expiry-days: 30

## longer label values are cut, and end in a digest
# max-label-length: 120

## delta pushes what counters have gained, for a back end that needs it (cumulative|delta)
# otlp-temporality: cumulative

## export digests in place of users' names for things (true|false)
# hash-names: false

## mixed into those digests, so that a name cannot be guessed
# hash-salt: <text>

## the Prometheus that backfill writes to
# prometheus-url: http://127.0.0.1:9090

### History and prices

## folder of the history
# data-dir: <path>

## history older than this is removed; 0 keeps all of it
# retention-days: 400

## also follow Claude Code's transcripts, in its own folder or in this one
# transcripts: false

## their user label, where the client's .claude.json is out of reach
# transcripts-user: <name>

## prices and context windows by model, over the bundled list
# prices: {}

### Client

## also follow the folder that OTEL_LOG_RAW_API_BODIES=file:DIR writes
# watch: <path>

## the Claude Code command that measure, check and doctor start
# client: claude

## how long measure and check wait for its first request
# client-timeout-seconds: 60

### Budget

## most tokens for the whole boot context
# max-tokens: <n>

## most tokens for a category, by name; * is each of the others
# max-category-tokens: {}

## most tokens for an MCP server, by name; * is each of the others
# max-server-tokens: {}

## most tokens for a plugin, by name; * is each of the others
# max-plugin-tokens: {}

## most tokens for a memory file, by name; * is each of the others
# max-memory-tokens: {}

## the baseline that check compares with, and that --update writes
# baseline: <path>

## most growth over the baseline, in tokens or as a percentage; none unless given (n|n%)
# max-growth: <n|n%>

### Limits

## largest request that is analysed, as sent
# max-body-bytes: 41943040

## largest request or reply that is analysed, decompressed
# max-decompressed-bytes: 41943040

## deepest JSON that is analysed
# max-nesting: 256

## most rows that one request may split into
# max-rows: 20000

## most bytes that may wait for analysis
# max-queued-bytes: 100663296

## most conversations remembered; the idlest is forgotten first
# max-conversations: 10000

## a worker that is silent for this long is replaced
# analysis-timeout-seconds: 60
