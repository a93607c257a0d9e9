# Every figure that the alerts compare with, and where their links point.
# Under compose, Prometheus loads an edit by itself.
groups:
  # How many replicas should be reporting. With a `namespace` label, the figure is for that namespace alone.
  # The chart and the Kustomize files set both, and expect this rule to be the first.
  - name: bootgauge-replicas
    rules:
      - record: bootgauge:replicas:threshold
        expr: '1'

  - name: bootgauge-thresholds
    rules:
      # Growth is judged in Qwen3 tokens, which move only when the text does.
      # Both floors must be passed: the share spares large boots, and the tokens spare small ones.
      - record: bootgauge:growth_ratio:threshold
        expr: '0.10'
      - record: bootgauge:growth_tokens:threshold
        expr: '1000'

      # Over about three weeks, or over a month or two.
      - record: bootgauge:creep_ratio:threshold
        expr: '0.15'
      - record: bootgauge:creep_tokens:threshold
        expr: '2000'

      # Qwen3 tokens of one tool, skill, agent or hook, or of a whole MCP server or memory file.
      - record: bootgauge:large_component_tokens:threshold
        expr: '2500'

      # Claude tokens. The share matters for models with a small window.
      - record: bootgauge:budget_tokens:threshold
        expr: '60000'
      - record: bootgauge:budget_window_ratio:threshold
        expr: '0.25'

      # One user's requests in 24 hours, at API prices.
      - record: bootgauge:daily_spend_usd:threshold
        expr: '100'

      # One component broke a profile's prompt cache in so many quarters of an hour of one day,
      # and so many tokens were paid for again, over all such profiles.
      - record: bootgauge:cache_breaks:threshold
        expr: '3'
      - record: bootgauge:cache_miss_tokens:threshold
        expr: '100000'

      # A new tokenizer moves either figure by about 0.3. Ordinary edits move them by a few hundredths.
      - record: bootgauge:calibration_drift_ratio:threshold
        expr: '0.10'
      - record: bootgauge:estimate_error_ratio:threshold
        expr: '0.10'

      # The share of a profile's boots in an hour. An interrupted boot has no usage, and is normal.
      - record: bootgauge:uncalibrated_ratio:threshold
        expr: '0.5'

      # The share of a boot. Most client releases add a little new text.
      - record: bootgauge:unrecognised_ratio:threshold
        expr: '0.10'

      # Errors, drops or failed exports of one kind in 15 minutes.
      - record: bootgauge:failures:threshold
        expr: '5'

      - record: bootgauge:grafana:info
        expr: '1'
        labels:
          url: http://localhost:3000
