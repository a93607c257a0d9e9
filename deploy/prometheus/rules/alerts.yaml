# Written by `npm run generate:stack` from grafana/rules/ and deploy/prometheus/rules/thresholds.yaml.
groups:
  - name: bootgauge-counters
    interval: 15m
    rules:
      - record: replica:claude_boot_spend_usd:increase15m
        expr: ((increase(claude_boot_spend_usd_total{instance!~"backfill.*"}[15m]) and
          resets(claude_boot_spend_usd_total{instance!~"backfill.*"}[15m]) > 0 unless
          present_over_time(replica:claude_boot_spend_usd:kept[15m])) or
          (last_over_time(claude_boot_spend_usd_total{instance!~"backfill.*"}[15m]) and
          last_over_time(replica:claude_boot_spend_usd:kept[4d]) >
          min_over_time(claude_boot_spend_usd_total{instance!~"backfill.*"}[15m]) unless
          present_over_time(replica:claude_boot_spend_usd:kept[15m])) or
          last_over_time(claude_boot_spend_usd_total{instance!~"backfill.*"}[15m]) -
          (last_over_time(replica:claude_boot_spend_usd:kept[4d]) or
          min_over_time(claude_boot_spend_usd_total{instance!~"backfill.*"}[15m])) >= 0 or
          last_over_time(claude_boot_spend_usd_total{instance!~"backfill.*"}[15m])) > 0
      - record: replica:claude_boot_spend_usd:kept
        expr: (last_over_time(claude_boot_spend_usd_total{instance!~"backfill.*"}[15m])) unless
          (last_over_time(claude_boot_spend_usd_total{instance!~"backfill.*"}[15m])) ==
          last_over_time(replica:claude_boot_spend_usd:kept[6h])
      - record: replica:claude_boot_captures:increase15m
        expr: ((increase(claude_boot_captures_total{instance!~"backfill.*"}[15m]) and
          resets(claude_boot_captures_total{instance!~"backfill.*"}[15m]) > 0 unless
          present_over_time(replica:claude_boot_captures:kept[15m])) or
          (last_over_time(claude_boot_captures_total{instance!~"backfill.*"}[15m]) and
          last_over_time(replica:claude_boot_captures:kept[4d]) >
          min_over_time(claude_boot_captures_total{instance!~"backfill.*"}[15m]) unless
          present_over_time(replica:claude_boot_captures:kept[15m])) or
          last_over_time(claude_boot_captures_total{instance!~"backfill.*"}[15m]) -
          (last_over_time(replica:claude_boot_captures:kept[4d]) or
          min_over_time(claude_boot_captures_total{instance!~"backfill.*"}[15m])) >= 0 or
          last_over_time(claude_boot_captures_total{instance!~"backfill.*"}[15m])) > 0
      - record: replica:claude_boot_captures:kept
        expr: (last_over_time(claude_boot_captures_total{instance!~"backfill.*"}[15m])) unless
          (last_over_time(claude_boot_captures_total{instance!~"backfill.*"}[15m])) ==
          last_over_time(replica:claude_boot_captures:kept[6h])
      - record: replica:claude_api_cost_usd:increase15m
        expr: ((increase(claude_api_cost_usd_total{instance!~"backfill.*"}[15m]) and
          resets(claude_api_cost_usd_total{instance!~"backfill.*"}[15m]) > 0 unless
          present_over_time(replica:claude_api_cost_usd:kept[15m])) or
          (last_over_time(claude_api_cost_usd_total{instance!~"backfill.*"}[15m]) and
          last_over_time(replica:claude_api_cost_usd:kept[4d]) >
          min_over_time(claude_api_cost_usd_total{instance!~"backfill.*"}[15m]) unless
          present_over_time(replica:claude_api_cost_usd:kept[15m])) or
          last_over_time(claude_api_cost_usd_total{instance!~"backfill.*"}[15m]) -
          (last_over_time(replica:claude_api_cost_usd:kept[4d]) or
          min_over_time(claude_api_cost_usd_total{instance!~"backfill.*"}[15m])) >= 0 or
          last_over_time(claude_api_cost_usd_total{instance!~"backfill.*"}[15m])) > 0
      - record: replica:claude_api_cost_usd:kept
        expr: (last_over_time(claude_api_cost_usd_total{instance!~"backfill.*"}[15m])) unless
          (last_over_time(claude_api_cost_usd_total{instance!~"backfill.*"}[15m])) ==
          last_over_time(replica:claude_api_cost_usd:kept[6h])
      - record: replica:claude_api_tokens:increase15m
        expr: ((increase(claude_api_tokens_total{instance!~"backfill.*"}[15m]) and
          resets(claude_api_tokens_total{instance!~"backfill.*"}[15m]) > 0 unless
          present_over_time(replica:claude_api_tokens:kept[15m])) or
          (last_over_time(claude_api_tokens_total{instance!~"backfill.*"}[15m]) and
          last_over_time(replica:claude_api_tokens:kept[4d]) >
          min_over_time(claude_api_tokens_total{instance!~"backfill.*"}[15m]) unless
          present_over_time(replica:claude_api_tokens:kept[15m])) or
          last_over_time(claude_api_tokens_total{instance!~"backfill.*"}[15m]) -
          (last_over_time(replica:claude_api_tokens:kept[4d]) or
          min_over_time(claude_api_tokens_total{instance!~"backfill.*"}[15m])) >= 0 or
          last_over_time(claude_api_tokens_total{instance!~"backfill.*"}[15m])) > 0
      - record: replica:claude_api_tokens:kept
        expr: (last_over_time(claude_api_tokens_total{instance!~"backfill.*"}[15m])) unless
          (last_over_time(claude_api_tokens_total{instance!~"backfill.*"}[15m])) ==
          last_over_time(replica:claude_api_tokens:kept[6h])
      - record: replica:claude_cache_miss_usd:increase15m
        expr: ((increase(claude_cache_miss_usd_total{instance!~"backfill.*"}[15m]) and
          resets(claude_cache_miss_usd_total{instance!~"backfill.*"}[15m]) > 0 unless
          present_over_time(replica:claude_cache_miss_usd:kept[15m])) or
          (last_over_time(claude_cache_miss_usd_total{instance!~"backfill.*"}[15m]) and
          last_over_time(replica:claude_cache_miss_usd:kept[4d]) >
          min_over_time(claude_cache_miss_usd_total{instance!~"backfill.*"}[15m]) unless
          present_over_time(replica:claude_cache_miss_usd:kept[15m])) or
          last_over_time(claude_cache_miss_usd_total{instance!~"backfill.*"}[15m]) -
          (last_over_time(replica:claude_cache_miss_usd:kept[4d]) or
          min_over_time(claude_cache_miss_usd_total{instance!~"backfill.*"}[15m])) >= 0 or
          last_over_time(claude_cache_miss_usd_total{instance!~"backfill.*"}[15m])) > 0
      - record: replica:claude_cache_miss_usd:kept
        expr: (last_over_time(claude_cache_miss_usd_total{instance!~"backfill.*"}[15m])) unless
          (last_over_time(claude_cache_miss_usd_total{instance!~"backfill.*"}[15m])) ==
          last_over_time(replica:claude_cache_miss_usd:kept[6h])
      - record: replica:bootgauge_dropped:increase15m
        expr: ((increase(bootgauge_dropped_total{instance!~"backfill.*"}[15m]) and
          resets(bootgauge_dropped_total{instance!~"backfill.*"}[15m]) > 0 unless
          present_over_time(replica:bootgauge_dropped:kept[15m])) or
          (last_over_time(bootgauge_dropped_total{instance!~"backfill.*"}[15m]) and
          last_over_time(replica:bootgauge_dropped:kept[4d]) >
          min_over_time(bootgauge_dropped_total{instance!~"backfill.*"}[15m]) unless
          present_over_time(replica:bootgauge_dropped:kept[15m])) or
          last_over_time(bootgauge_dropped_total{instance!~"backfill.*"}[15m]) -
          (last_over_time(replica:bootgauge_dropped:kept[4d]) or
          min_over_time(bootgauge_dropped_total{instance!~"backfill.*"}[15m])) >= 0 or
          last_over_time(bootgauge_dropped_total{instance!~"backfill.*"}[15m])) > 0
      - record: replica:bootgauge_dropped:kept
        expr: (last_over_time(bootgauge_dropped_total{instance!~"backfill.*"}[15m])) unless
          (last_over_time(bootgauge_dropped_total{instance!~"backfill.*"}[15m])) ==
          last_over_time(replica:bootgauge_dropped:kept[6h])
      - record: replica:bootgauge_errors:increase15m
        expr: ((increase(bootgauge_errors_total{instance!~"backfill.*"}[15m]) and
          resets(bootgauge_errors_total{instance!~"backfill.*"}[15m]) > 0 unless
          present_over_time(replica:bootgauge_errors:kept[15m])) or
          (last_over_time(bootgauge_errors_total{instance!~"backfill.*"}[15m]) and
          last_over_time(replica:bootgauge_errors:kept[4d]) >
          min_over_time(bootgauge_errors_total{instance!~"backfill.*"}[15m]) unless
          present_over_time(replica:bootgauge_errors:kept[15m])) or
          last_over_time(bootgauge_errors_total{instance!~"backfill.*"}[15m]) -
          (last_over_time(replica:bootgauge_errors:kept[4d]) or
          min_over_time(bootgauge_errors_total{instance!~"backfill.*"}[15m])) >= 0 or
          last_over_time(bootgauge_errors_total{instance!~"backfill.*"}[15m])) > 0
      - record: replica:bootgauge_errors:kept
        expr: (last_over_time(bootgauge_errors_total{instance!~"backfill.*"}[15m])) unless
          (last_over_time(bootgauge_errors_total{instance!~"backfill.*"}[15m])) ==
          last_over_time(replica:bootgauge_errors:kept[6h])
      - record: replica:bootgauge_evicted_profiles:increase15m
        expr: ((increase(bootgauge_evicted_profiles_total{instance!~"backfill.*"}[15m]) and
          resets(bootgauge_evicted_profiles_total{instance!~"backfill.*"}[15m]) > 0 unless
          present_over_time(replica:bootgauge_evicted_profiles:kept[15m])) or
          (last_over_time(bootgauge_evicted_profiles_total{instance!~"backfill.*"}[15m]) and
          last_over_time(replica:bootgauge_evicted_profiles:kept[4d]) >
          min_over_time(bootgauge_evicted_profiles_total{instance!~"backfill.*"}[15m]) unless
          present_over_time(replica:bootgauge_evicted_profiles:kept[15m])) or
          last_over_time(bootgauge_evicted_profiles_total{instance!~"backfill.*"}[15m]) -
          (last_over_time(replica:bootgauge_evicted_profiles:kept[4d]) or
          min_over_time(bootgauge_evicted_profiles_total{instance!~"backfill.*"}[15m])) >= 0 or
          last_over_time(bootgauge_evicted_profiles_total{instance!~"backfill.*"}[15m])) > 0
      - record: replica:bootgauge_evicted_profiles:kept
        expr: (last_over_time(bootgauge_evicted_profiles_total{instance!~"backfill.*"}[15m])) unless
          (last_over_time(bootgauge_evicted_profiles_total{instance!~"backfill.*"}[15m])) ==
          last_over_time(replica:bootgauge_evicted_profiles:kept[6h])
      - record: replica:claude_api_requests:increase15m
        expr: ((increase(claude_api_requests_total{instance!~"backfill.*"}[15m]) and
          resets(claude_api_requests_total{instance!~"backfill.*"}[15m]) > 0 unless
          present_over_time(replica:claude_api_requests:kept[15m])) or
          (last_over_time(claude_api_requests_total{instance!~"backfill.*"}[15m]) and
          last_over_time(replica:claude_api_requests:kept[4d]) >
          min_over_time(claude_api_requests_total{instance!~"backfill.*"}[15m]) unless
          present_over_time(replica:claude_api_requests:kept[15m])) or
          last_over_time(claude_api_requests_total{instance!~"backfill.*"}[15m]) -
          (last_over_time(replica:claude_api_requests:kept[4d]) or
          min_over_time(claude_api_requests_total{instance!~"backfill.*"}[15m])) >= 0 or
          last_over_time(claude_api_requests_total{instance!~"backfill.*"}[15m])) > 0
      - record: replica:claude_api_requests:kept
        expr: (last_over_time(claude_api_requests_total{instance!~"backfill.*"}[15m])) unless
          (last_over_time(claude_api_requests_total{instance!~"backfill.*"}[15m])) ==
          last_over_time(replica:claude_api_requests:kept[6h])
      - record: replica:claude_cache_miss_tokens:increase15m
        expr: ((increase(claude_cache_miss_tokens_total{instance!~"backfill.*"}[15m]) and
          resets(claude_cache_miss_tokens_total{instance!~"backfill.*"}[15m]) > 0 unless
          present_over_time(replica:claude_cache_miss_tokens:kept[15m])) or
          (last_over_time(claude_cache_miss_tokens_total{instance!~"backfill.*"}[15m]) and
          last_over_time(replica:claude_cache_miss_tokens:kept[4d]) >
          min_over_time(claude_cache_miss_tokens_total{instance!~"backfill.*"}[15m]) unless
          present_over_time(replica:claude_cache_miss_tokens:kept[15m])) or
          last_over_time(claude_cache_miss_tokens_total{instance!~"backfill.*"}[15m]) -
          (last_over_time(replica:claude_cache_miss_tokens:kept[4d]) or
          min_over_time(claude_cache_miss_tokens_total{instance!~"backfill.*"}[15m])) >= 0 or
          last_over_time(claude_cache_miss_tokens_total{instance!~"backfill.*"}[15m])) > 0
      - record: replica:claude_cache_miss_tokens:kept
        expr: (last_over_time(claude_cache_miss_tokens_total{instance!~"backfill.*"}[15m])) unless
          (last_over_time(claude_cache_miss_tokens_total{instance!~"backfill.*"}[15m])) ==
          last_over_time(replica:claude_cache_miss_tokens:kept[6h])
      - record: replica:bootgauge_unpriced_requests:increase15m
        expr: ((increase(bootgauge_unpriced_requests_total{instance!~"backfill.*"}[15m]) and
          resets(bootgauge_unpriced_requests_total{instance!~"backfill.*"}[15m]) > 0 unless
          present_over_time(replica:bootgauge_unpriced_requests:kept[15m])) or
          (last_over_time(bootgauge_unpriced_requests_total{instance!~"backfill.*"}[15m]) and
          last_over_time(replica:bootgauge_unpriced_requests:kept[4d]) >
          min_over_time(bootgauge_unpriced_requests_total{instance!~"backfill.*"}[15m]) unless
          present_over_time(replica:bootgauge_unpriced_requests:kept[15m])) or
          last_over_time(bootgauge_unpriced_requests_total{instance!~"backfill.*"}[15m]) -
          (last_over_time(replica:bootgauge_unpriced_requests:kept[4d]) or
          min_over_time(bootgauge_unpriced_requests_total{instance!~"backfill.*"}[15m])) >= 0 or
          last_over_time(bootgauge_unpriced_requests_total{instance!~"backfill.*"}[15m])) > 0
      - record: replica:bootgauge_unpriced_requests:kept
        expr: (last_over_time(bootgauge_unpriced_requests_total{instance!~"backfill.*"}[15m])) unless
          (last_over_time(bootgauge_unpriced_requests_total{instance!~"backfill.*"}[15m])) ==
          last_over_time(replica:bootgauge_unpriced_requests:kept[6h])
      - record: replica_profile:claude_boot_spend_usd:increase15m
        expr: sum without (category) (replica:claude_boot_spend_usd:increase15m{instance!~"backfill.*"})
      - record: caller:claude_tool_calls:seen
        expr: ((last_over_time(claude_tool_calls_total{instance!~"backfill.*"}[15m]) > 0 unless
          last_over_time(claude_tool_calls_total{instance!~"backfill.*"}[15m]) ==
          last_over_time(caller:claude_tool_calls:seen[90d])) or
          (last_over_time(claude_tool_calls_total{instance!~"backfill.*"}[15m]) > 0 and
          changes(claude_tool_calls_total{instance!~"backfill.*"}[15m]) > 0)) unless
          present_over_time(caller:claude_tool_calls:seen[6h])
  - name: bootgauge
    rules:
      - record: profile:claude_boot_timestamp_seconds:max
        expr: max by (namespace, project, user, agent, entrypoint, model)
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} or
          ((last_over_time(profile:claude_boot_timestamp_seconds:max[1h]) <= time()) and on (namespace,
          project, user, agent, entrypoint, model) claude_boot_timestamp_seconds{instance!~"backfill.*"})) and
          on () bootgauge:large_component_tokens:threshold
      - record: profile:claude_boot_qwen_tokens:newest
        expr: max by (namespace, project, user, agent, entrypoint, model) (claude_boot_qwen_tokens and topk by
          (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max)))
      - record: source:claude_boot_component_qwen_tokens:large
        expr: sum by (namespace, project, user, agent, entrypoint, model, category, source)
          (label_replace(label_replace(max by (namespace, project, user, agent, entrypoint, model, category,
          component, plugin, group) (claude_boot_component_qwen_tokens{component!="(other)"} and ignoring
          (category, component, plugin, group) topk by (namespace, project, user, agent, entrypoint, model)
          (1, (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max))), "source", "$1",
          "component", "(.+)"), "source", "$1", "group", "(.+)")) >
          scalar(max(bootgauge:large_component_tokens:threshold)) / 2
      - record: profile:claude_boot_calibration_ratio:newest
        expr: max by (namespace, project, user, agent, entrypoint, model) (claude_boot_calibration_ratio and topk by
          (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max) and claude_boot_tokens))
      - record: profile:claude_boot_estimate_error_ratio:newest
        expr: max by (namespace, project, user, agent, entrypoint, model) (claude_boot_estimate_error_ratio and topk
          by (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max) and claude_boot_tokens))
      - record: profile:claude_boot_qwen_tokens:arrived
        expr: profile:claude_boot_qwen_tokens:newest and on (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_timestamp_seconds:max > on (namespace, project, user, agent, entrypoint)
          group_left () (max by (namespace, project, user, agent, entrypoint)
          (profile:claude_boot_timestamp_seconds:max) - 3600)) unless on (namespace, project, user, agent,
          entrypoint) present_over_time(profile:claude_boot_qwen_tokens:newest[3h] offset 1s)
      - record: source:claude_boot_component_qwen_tokens:arrived
        expr: sum by (namespace, project, user, agent, entrypoint, model, category, source)
          (label_replace(label_replace(max by (namespace, project, user, agent, entrypoint, model, category,
          component, plugin, group) (claude_boot_component_qwen_tokens and ignoring (category, component,
          plugin, group) topk by (namespace, project, user, agent, entrypoint, model) (1,
          ((claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max) and on (namespace,
          project, user, agent, entrypoint, model) profile:claude_boot_qwen_tokens:arrived))), "source", "$1",
          "component", "(.+)"), "source", "$1", "group", "(.+)"))
      - record: profile:claude_boot_info:conditions
        expr: (group by (namespace, project, user, agent, entrypoint, model, client_version) (bottomk by (namespace,
          project, user, agent, entrypoint, model) (1, max by (namespace, project, user, agent, entrypoint,
          model, client_version) ((count_over_time(claude_boot_info[6m]) and claude_boot_info) and ignoring
          (client_version) topk by (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max))))) or on (namespace,
          project, user, agent, entrypoint, model) group by (namespace, project, user, agent, entrypoint,
          model) (max by (namespace, project, user, agent, entrypoint, model) (claude_boot_qwen_tokens and
          topk by (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max))))) * on (namespace,
          project, user, agent, entrypoint, model) group_left (deferred) count_values by (namespace, project,
          user, agent, entrypoint, model) ("deferred", (group by (namespace, project, user, agent, entrypoint,
          model) (max by (namespace, project, user, agent, entrypoint, model, category, component, plugin,
          group) (claude_boot_component_qwen_tokens{category="deferred_tool"} and ignoring (category,
          component, plugin, group) topk by (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max)))) or on (namespace,
          project, user, agent, entrypoint, model) 0 * max by (namespace, project, user, agent, entrypoint,
          model) (claude_boot_qwen_tokens and topk by (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max))))) * on (namespace,
          project, user, agent, entrypoint, model) group_left (context) count_values by (namespace, project,
          user, agent, entrypoint, model) ("context", (round(max by (namespace, project, user, agent,
          entrypoint, model) (claude_boot_tokens and topk by (namespace, project, user, agent, entrypoint,
          model) (1, (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user,
          agent, entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max) and
          claude_boot_tokens)) / max by (namespace, project, user, agent, entrypoint, model)
          (claude_boot_context_window_ratio and topk by (namespace, project, user, agent, entrypoint, model)
          (1, (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max) and
          claude_boot_tokens)), 1000) or on (namespace, project, user, agent, entrypoint, model) 0 * max by
          (namespace, project, user, agent, entrypoint, model) (claude_boot_qwen_tokens and topk by
          (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max)))))
      - record: profile:claude_boot_qwen_tokens:parts
        expr: (sum by (namespace, project, user, agent, entrypoint, model) (max by (namespace, project, user, agent,
          entrypoint, model, category, component, plugin, group)
          (claude_boot_component_qwen_tokens{category=~"memory|hook"} and ignoring (category, component,
          plugin, group) topk by (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max)))) or on (namespace,
          project, user, agent, entrypoint, model) 0 * max by (namespace, project, user, agent, entrypoint,
          model) (claude_boot_qwen_tokens and topk by (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max)))) * on (namespace,
          project, user, agent, entrypoint, model) group_left () profile:claude_boot_info:conditions
        labels:
          part: files
      - record: profile:claude_boot_qwen_tokens:parts
        expr: (sum by (namespace, project, user, agent, entrypoint, model) (max by (namespace, project, user, agent,
          entrypoint, model, category, component, plugin, group)
          (claude_boot_component_qwen_tokens{category=~"mcp_tool|mcp_instructions|deferred_tool"} and ignoring
          (category, component, plugin, group) topk by (namespace, project, user, agent, entrypoint, model)
          (1, (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max)))) or on (namespace,
          project, user, agent, entrypoint, model) 0 * max by (namespace, project, user, agent, entrypoint,
          model) (claude_boot_qwen_tokens and topk by (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max)))) * on (namespace,
          project, user, agent, entrypoint, model) group_left (deferred) profile:claude_boot_info:conditions
        labels:
          part: servers
      - record: profile:claude_boot_qwen_tokens:parts
        expr: (sum by (namespace, project, user, agent, entrypoint, model) (max by (namespace, project, user, agent,
          entrypoint, model, category, component, plugin, group)
          (claude_boot_component_qwen_tokens{category=~"skill|agent", plugin!~"core|"} and ignoring (category,
          component, plugin, group) topk by (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max)))) or on (namespace,
          project, user, agent, entrypoint, model) 0 * max by (namespace, project, user, agent, entrypoint,
          model) (claude_boot_qwen_tokens and topk by (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max)))) * on (namespace,
          project, user, agent, entrypoint, model) group_left (context) profile:claude_boot_info:conditions
        labels:
          part: plugins
      - record: profile:claude_boot_qwen_tokens:parts
        expr: (sum by (namespace, project, user, agent, entrypoint, model) (max by (namespace, project, user, agent,
          entrypoint, model, category, component, plugin, group)
          (claude_boot_component_qwen_tokens{category=~"skill|agent", plugin=~"core|"} and ignoring (category,
          component, plugin, group) topk by (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max)))) or on (namespace,
          project, user, agent, entrypoint, model) 0 * max by (namespace, project, user, agent, entrypoint,
          model) (claude_boot_qwen_tokens and topk by (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max)))) * on (namespace,
          project, user, agent, entrypoint, model) group_left (context, client_version)
          profile:claude_boot_info:conditions
        labels:
          part: lists
      - record: profile:claude_boot_qwen_tokens:parts
        expr: label_replace(profile:claude_boot_qwen_tokens:newest * on (namespace, project, user, agent, entrypoint,
          model) group_left (client_version) profile:claude_boot_info:conditions, "for_model", "$1", "model",
          "(.+)")
        labels:
          part: whole
      - record: profile:claude_boot_qwen_tokens:own
        expr: sum by (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_qwen_tokens:parts{part!="whole"})
      - record: profile:claude_boot_qwen_tokens:upgrade
        expr: (sum by (namespace, project, user, agent, entrypoint, model, client_version)
          (profile:claude_boot_qwen_tokens:parts{part="whole"} unless on (namespace, project, user, agent,
          entrypoint, model, client_version) topk by (namespace, project, user, agent, entrypoint, model) (1,
          last_over_time(release:claude_boot_timestamp_seconds:kept[14d]))) - on (namespace, project, user,
          agent, entrypoint, model) group_left () (last_over_time(profile:claude_boot_qwen_tokens:kept[14d]) +
          sum by (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_qwen_tokens:parts{part=~"files|servers|plugins"} - ignoring (model) group_left
          () last_over_time(setup:claude_boot_qwen_tokens:kept[14d])))) and on (namespace, project, user,
          agent, entrypoint, model) (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d]) > on
          (namespace, project, user, agent, entrypoint) group_left () (max by (namespace, project, user,
          agent, entrypoint) (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d])) - 3600)) and on
          (namespace, project, user, agent, entrypoint, model) (time() -
          profile:claude_boot_timestamp_seconds:max < 64800)
      - record: profile:claude_boot_qwen_tokens:large_upgrade
        expr: profile:claude_boot_qwen_tokens:upgrade{instance!~"backfill.*"} >
          scalar(max(bootgauge:growth_tokens:threshold)) > on (namespace, project, user, agent, entrypoint,
          model) group_left () (last_over_time(profile:claude_boot_qwen_tokens:kept[14d]) *
          scalar(max(bootgauge:growth_ratio:threshold)))
      - record: source:claude_boot_component_qwen_tokens:appeared
        expr: (source:claude_boot_component_qwen_tokens:large >
          scalar(max(bootgauge:large_component_tokens:threshold)) unless on (namespace, project, user, agent,
          entrypoint, category, source) last_over_time(source:claude_boot_component_qwen_tokens:kept[14d]))
          and on (namespace, project, user, agent, entrypoint, model)
          last_over_time(profile:claude_boot_qwen_tokens:kept[14d]) and on (namespace, project, user, agent,
          entrypoint, model) (time() - profile:claude_boot_timestamp_seconds:max < 64800) unless
          ((source:claude_boot_component_qwen_tokens:large{category!~"memory|hook|mcp_tool|mcp_instructions|deferred_tool|skill|agent"}
          and on (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_qwen_tokens:parts{part="whole"} unless on (namespace, project, user, agent,
          entrypoint, model, client_version) topk by (namespace, project, user, agent, entrypoint, model) (1,
          last_over_time(release:claude_boot_timestamp_seconds:kept[14d])))) or
          (source:claude_boot_component_qwen_tokens:large and on (namespace, project, user, agent, entrypoint,
          model) profile:claude_boot_qwen_tokens:large_upgrade))
      - record: profile:claude_boot_timestamp_seconds:kept
        expr: (profile:claude_boot_timestamp_seconds:max) unless (profile:claude_boot_timestamp_seconds:max) ==
          last_over_time(profile:claude_boot_timestamp_seconds:kept[6h])
      - record: release:claude_boot_timestamp_seconds:kept
        expr: (group by (namespace, project, user, agent, entrypoint, model, client_version) (bottomk by (namespace,
          project, user, agent, entrypoint, model) (1, max by (namespace, project, user, agent, entrypoint,
          model, client_version) ((count_over_time(claude_boot_info[6m]) and claude_boot_info) and ignoring
          (client_version) topk by (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max))))) * on (namespace,
          project, user, agent, entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max)
          unless (group by (namespace, project, user, agent, entrypoint, model, client_version) (bottomk by
          (namespace, project, user, agent, entrypoint, model) (1, max by (namespace, project, user, agent,
          entrypoint, model, client_version) ((count_over_time(claude_boot_info[6m]) and claude_boot_info) and
          ignoring (client_version) topk by (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max))))) * on (namespace,
          project, user, agent, entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max) ==
          last_over_time(release:claude_boot_timestamp_seconds:kept[6h])
      - record: profile:claude_boot_qwen_tokens:kept
        expr: (profile:claude_boot_qwen_tokens:newest) unless (profile:claude_boot_qwen_tokens:newest) ==
          last_over_time(profile:claude_boot_qwen_tokens:kept[6h])
      - record: source:claude_boot_component_qwen_tokens:kept
        expr: (source:claude_boot_component_qwen_tokens:large) unless (source:claude_boot_component_qwen_tokens:large)
          == last_over_time(source:claude_boot_component_qwen_tokens:kept[6h])
      - record: profile:claude_boot_tokens:kept
        expr: (max by (namespace, project, user, agent, entrypoint, model) (claude_boot_tokens and topk by (namespace,
          project, user, agent, entrypoint, model) (1, (claude_boot_timestamp_seconds{instance!~"backfill.*"}
          == on (namespace, project, user, agent, entrypoint, model) group_left ()
          profile:claude_boot_timestamp_seconds:max) and claude_boot_tokens))) unless (max by (namespace,
          project, user, agent, entrypoint, model) (claude_boot_tokens and topk by (namespace, project, user,
          agent, entrypoint, model) (1, (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on
          (namespace, project, user, agent, entrypoint, model) group_left ()
          profile:claude_boot_timestamp_seconds:max) and claude_boot_tokens))) ==
          last_over_time(profile:claude_boot_tokens:kept[6h])
      - record: profile:claude_boot_context_window_ratio:kept
        expr: (max by (namespace, project, user, agent, entrypoint, model) (claude_boot_context_window_ratio and topk
          by (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max) and
          claude_boot_tokens))) unless (max by (namespace, project, user, agent, entrypoint, model)
          (claude_boot_context_window_ratio and topk by (namespace, project, user, agent, entrypoint, model)
          (1, (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max) and
          claude_boot_tokens))) == last_over_time(profile:claude_boot_context_window_ratio:kept[6h])
      - record: profile:claude_boot_unrecognised_tokens:kept
        expr: (max by (namespace, project, user, agent, entrypoint, model) (claude_boot_unrecognised_tokens and topk
          by (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max)))) unless (max by
          (namespace, project, user, agent, entrypoint, model) (claude_boot_unrecognised_tokens and topk by
          (namespace, project, user, agent, entrypoint, model) (1,
          (claude_boot_timestamp_seconds{instance!~"backfill.*"} == on (namespace, project, user, agent,
          entrypoint, model) group_left () profile:claude_boot_timestamp_seconds:max)))) ==
          last_over_time(profile:claude_boot_unrecognised_tokens:kept[6h])
      - record: profile:claude_boot_calibration_ratio:kept
        expr: (profile:claude_boot_calibration_ratio:newest) unless (profile:claude_boot_calibration_ratio:newest) ==
          last_over_time(profile:claude_boot_calibration_ratio:kept[6h])
      - record: profile:claude_boot_estimate_error_ratio:kept
        expr: (profile:claude_boot_estimate_error_ratio:newest) unless
          (profile:claude_boot_estimate_error_ratio:newest) ==
          last_over_time(profile:claude_boot_estimate_error_ratio:kept[6h])
      - record: setup:claude_boot_qwen_tokens:peak
        expr: last_over_time(setup:claude_boot_qwen_tokens:kept[14d]) > max without (model)
          (profile:claude_boot_qwen_tokens:parts and on (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_timestamp_seconds:max >= on (namespace, project, user, agent, entrypoint)
          group_left () max by (namespace, project, user, agent, entrypoint)
          (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d])))) +
          scalar(max(bootgauge:growth_tokens:threshold)) / 2
      - record: setup:claude_boot_qwen_tokens:kept
        expr: (max without (model) (profile:claude_boot_qwen_tokens:parts and on (namespace, project, user, agent,
          entrypoint, model) (profile:claude_boot_timestamp_seconds:max >= on (namespace, project, user,
          agent, entrypoint) group_left () max by (namespace, project, user, agent, entrypoint)
          (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d]))))) unless (max without (model)
          (profile:claude_boot_qwen_tokens:parts and on (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_timestamp_seconds:max >= on (namespace, project, user, agent, entrypoint)
          group_left () max by (namespace, project, user, agent, entrypoint)
          (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d]))))) ==
          last_over_time(setup:claude_boot_qwen_tokens:kept[6h])
      - record: setup:claude_boot_timestamp_seconds:kept
        expr: (max without (model) (0 * profile:claude_boot_qwen_tokens:parts + on (namespace, project, user, agent,
          entrypoint, model) group_left () (profile:claude_boot_timestamp_seconds:max >= on (namespace,
          project, user, agent, entrypoint) group_left () max by (namespace, project, user, agent, entrypoint)
          (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d]))))) unless (max without (model) (0
          * profile:claude_boot_qwen_tokens:parts + on (namespace, project, user, agent, entrypoint, model)
          group_left () (profile:claude_boot_timestamp_seconds:max >= on (namespace, project, user, agent,
          entrypoint) group_left () max by (namespace, project, user, agent, entrypoint)
          (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d]))))) ==
          last_over_time(setup:claude_boot_timestamp_seconds:kept[6h])
      - record: setup:claude_boot_qwen_tokens:low
        expr: min without (side) (min_over_time(setup:claude_boot_qwen_tokens:kept[18h]) or
          label_replace((last_over_time(setup:claude_boot_qwen_tokens:kept[14d] offset 18h) and topk by
          (namespace, project, user, agent, entrypoint, part) (1,
          last_over_time(setup:claude_boot_timestamp_seconds:kept[14d] offset 18h))), "side", "b", "", ""))
      - record: profile:claude_boot_qwen_tokens:added
        expr: sum by (namespace, project, user, agent, entrypoint, model, part)
          (clamp_min(((profile:claude_boot_qwen_tokens:parts - ignoring (model) group_left ()
          max_over_time(setup:claude_boot_qwen_tokens:peak[7d])) >
          -scalar(max(bootgauge:growth_tokens:threshold)) or ((profile:claude_boot_qwen_tokens:parts -
          ignoring (model) group_left () max_over_time(setup:claude_boot_qwen_tokens:peak[7d])) and ignoring
          (model) ((count_over_time(setup:claude_boot_qwen_tokens:peak[7d]) > 1) or
          present_over_time(setup:claude_boot_qwen_tokens:peak[6h])))) <
          (profile:claude_boot_qwen_tokens:parts - ignoring (model) group_left ()
          setup:claude_boot_qwen_tokens:low) or (profile:claude_boot_qwen_tokens:parts - ignoring (model)
          group_left () setup:claude_boot_qwen_tokens:low), 0))
      - record: profile:claude_boot_qwen_tokens:baseline
        expr: profile:claude_boot_qwen_tokens:newest - (((profile:claude_boot_qwen_tokens:newest - min by (namespace,
          project, user, agent, entrypoint, model)
          (label_replace(setup:claude_boot_qwen_tokens:low{part="whole"}, "model", "$1", "for_model", "(.+)"))
          > scalar(max(bootgauge:growth_tokens:threshold)) or (profile:claude_boot_qwen_tokens:newest - min by
          (namespace, project, user, agent, entrypoint, model)
          (label_replace(setup:claude_boot_qwen_tokens:low{part="whole"}, "model", "$1", "for_model", "(.+)"))
          and on (namespace, project, user, agent, entrypoint) count by (namespace, project, user, agent,
          entrypoint) (min by (namespace, project, user, agent, entrypoint, model)
          (label_replace(setup:claude_boot_qwen_tokens:low{part="whole"}, "model", "$1", "for_model",
          "(.+)"))) == 1)) < max by (namespace, project, user, agent, entrypoint, model) (sum by (namespace,
          project, user, agent, entrypoint, model) (profile:claude_boot_qwen_tokens:added{part!="whole"}) or
          profile:claude_boot_qwen_tokens:added{part="whole"}) or max by (namespace, project, user, agent,
          entrypoint, model) (sum by (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_qwen_tokens:added{part!="whole"}) or
          profile:claude_boot_qwen_tokens:added{part="whole"})) and on (namespace, project, user, agent,
          entrypoint, model) (time() - profile:claude_boot_timestamp_seconds:max < 64800) or on (namespace,
          project, user, agent, entrypoint, model) 0 * profile:claude_boot_qwen_tokens:newest)
      - record: profile:claude_boot_qwen_tokens:kept_baseline
        expr: (profile:claude_boot_qwen_tokens:baseline) unless (profile:claude_boot_qwen_tokens:baseline) ==
          last_over_time(profile:claude_boot_qwen_tokens:kept_baseline[6h])
      - record: replica:claude_boot_spend_usd:rate5m
        expr: rate(claude_boot_spend_usd_total{instance!~"backfill.*"}[5m]) > 0
      - record: replica:claude_boot_captures:rate5m
        expr: rate(claude_boot_captures_total{instance!~"backfill.*"}[5m]) > 0
      - record: replica:claude_api_cost_usd:rate5m
        expr: rate(claude_api_cost_usd_total{instance!~"backfill.*"}[5m]) > 0
      - record: replica:claude_api_tokens:rate5m
        expr: rate(claude_api_tokens_total{instance!~"backfill.*"}[5m]) > 0
      - record: replica:claude_cache_miss_usd:rate5m
        expr: rate(claude_cache_miss_usd_total{instance!~"backfill.*"}[5m]) > 0
      - record: replica:bootgauge_dropped:rate5m
        expr: rate(bootgauge_dropped_total{instance!~"backfill.*"}[5m]) > 0
      - record: replica:bootgauge_errors:rate5m
        expr: rate(bootgauge_errors_total{instance!~"backfill.*"}[5m]) > 0
      - record: replica:bootgauge_evicted_profiles:rate5m
        expr: rate(bootgauge_evicted_profiles_total{instance!~"backfill.*"}[5m]) > 0
      - alert: BootContextGrew
        expr: (topk by (namespace, project, user, agent, entrypoint) (1,
          ((last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) /
          last_over_time(profile:claude_boot_qwen_tokens:kept_baseline[7d]) - 1 >
          scalar(max(bootgauge:growth_ratio:threshold))) and
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) -
          last_over_time(profile:claude_boot_qwen_tokens:kept_baseline[7d]) >
          scalar(max(bootgauge:growth_tokens:threshold)))) and on (namespace, project, user, agent,
          entrypoint, model) (time() - last_over_time(profile:claude_boot_timestamp_seconds:kept[7d]) < 604800
          unless (changes(profile:claude_boot_timestamp_seconds:kept[7d]) == 0 and
          count_over_time(profile:claude_boot_timestamp_seconds:kept[7d]) > 4)) unless
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) and on (namespace, project, user, agent,
          entrypoint) last_over_time(ALERTS{alertname="BootContextGrew", alertstate="firing"}[3h]) unless on
          (namespace, project, user, agent, entrypoint, model)
          last_over_time(ALERTS{alertname="BootContextGrew", alertstate="firing"}[3h])))) * on (namespace,
          project, user, agent, entrypoint, model) group_left (from) count_values by (namespace, project,
          user, agent, entrypoint, model) ("from",
          round(last_over_time(profile:claude_boot_qwen_tokens:kept_baseline[7d]))) * on (namespace, project,
          user, agent, entrypoint, model) group_left (to) count_values by (namespace, project, user, agent,
          entrypoint, model) ("to", round(last_over_time(profile:claude_boot_qwen_tokens:kept[7d]))) * on
          (namespace, project, user, agent, entrypoint, model) group_left (look_up) (group by (namespace,
          project, user, agent, entrypoint, model, look_up) (topk by (namespace, project, user, agent,
          entrypoint, model) (1, label_replace(topk(10,
          last_over_time(profile:claude_boot_timestamp_seconds:kept[7d]) and
          ((last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) /
          last_over_time(profile:claude_boot_qwen_tokens:kept_baseline[7d]) - 1 >
          scalar(max(bootgauge:growth_ratio:threshold))) and
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) -
          last_over_time(profile:claude_boot_qwen_tokens:kept_baseline[7d]) >
          scalar(max(bootgauge:growth_tokens:threshold))))), "look_up", "yes", "", ""))) or on (namespace,
          project, user, agent, entrypoint, model) group by (namespace, project, user, agent, entrypoint,
          model) (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]))) * on () group_left (url) (topk(1,
          group by (url) (bootgauge:grafana:info)) or on () vector(1))
        keep_firing_for: 15m
        labels:
          severity: warning
          from: ""
          to: ""
          look_up: ""
          url: ""
        annotations:
          summary: 'The boot of {{ $labels.project }} ({{ $labels.user }}, {{ $labels.agent }}, {{ $labels.entrypoint
            }}, {{ $labels.model }}) grew {{ humanizePercentage $value }}, from {{ $labels.from }} to {{
            $labels.to }} Qwen3 tokens.{{ if $labels.look_up }}{{ $ours := printf
            "namespace=%q,project=%q,user=%q,agent=%q,entrypoint=%q" $labels.namespace $labels.project
            $labels.user $labels.agent $labels.entrypoint }}{{ with printf `label_replace(topk(1,
            max_over_time(timestamp((max by (model) (profile:claude_boot_qwen_tokens:newest{%[1]s}) == on
            (model) max by (model) (max by (project, user, agent, entrypoint, model)
            (claude_boot_qwen_tokens{%[1]s} and topk by (project, user, agent, entrypoint, model) (1,
            claude_boot_timestamp_seconds{%[1]s})))) and on (model)
            (profile:claude_boot_qwen_tokens:own{%[1]s} <= scalar(profile:claude_boot_qwen_tokens:own{%[1]s,
            model=%[2]q} @ end()) - (%[3]s - %[4]s) + (%[3]s - %[4]s) / 50 >
            scalar(profile:claude_boot_qwen_tokens:own{%[1]s, model=%[2]q} @ end()) - (%[3]s - %[4]s) - (%[3]s
            - %[4]s) / 4))[1h:15s])), "rows",
            "memory|hook|mcp_tool|mcp_instructions|deferred_tool|skill|agent", "", "") or on ()
            label_replace(topk(1, max_over_time(timestamp((max by (model)
            (profile:claude_boot_qwen_tokens:newest{%[1]s}) == on (model) max by (model) (max by (project,
            user, agent, entrypoint, model) (claude_boot_qwen_tokens{%[1]s} and topk by (project, user, agent,
            entrypoint, model) (1, claude_boot_timestamp_seconds{%[1]s})))) and on (model)
            (profile:claude_boot_qwen_tokens:own{%[1]s} <= scalar(profile:claude_boot_qwen_tokens:own{%[1]s,
            model=%[2]q} @ end()) - (%[3]s - %[4]s) + (%[3]s - %[4]s) / 50 >
            scalar(profile:claude_boot_qwen_tokens:own{%[1]s, model=%[2]q} @ end()) - (%[3]s - %[4]s) - (%[3]s
            - %[4]s) / 4))[14d:30m])), "rows",
            "memory|hook|mcp_tool|mcp_instructions|deferred_tool|skill|agent", "", "") or on ()
            label_replace(topk(1, max_over_time(timestamp((max by (model)
            (profile:claude_boot_qwen_tokens:newest{%[1]s}) == on (model) max by (model) (max by (project,
            user, agent, entrypoint, model) (claude_boot_qwen_tokens{%[1]s} and topk by (project, user, agent,
            entrypoint, model) (1, claude_boot_timestamp_seconds{%[1]s})))) and on (model)
            (profile:claude_boot_qwen_tokens:newest{%[1]s} <=
            scalar(profile:claude_boot_qwen_tokens:newest{%[1]s, model=%[2]q} @ end()) - (%[3]s - %[4]s) +
            (%[3]s - %[4]s) / 50 > scalar(profile:claude_boot_qwen_tokens:newest{%[1]s, model=%[2]q} @ end())
            - (%[3]s - %[4]s) - (%[3]s - %[4]s) / 4))[1h:15s])), "rows", ".+", "", "") or on ()
            label_replace(topk(1, max_over_time(timestamp((max by (model)
            (profile:claude_boot_qwen_tokens:newest{%[1]s}) == on (model) max by (model) (max by (project,
            user, agent, entrypoint, model) (claude_boot_qwen_tokens{%[1]s} and topk by (project, user, agent,
            entrypoint, model) (1, claude_boot_timestamp_seconds{%[1]s})))) and on (model)
            (profile:claude_boot_qwen_tokens:newest{%[1]s} <=
            scalar(profile:claude_boot_qwen_tokens:newest{%[1]s, model=%[2]q} @ end()) - (%[3]s - %[4]s) +
            (%[3]s - %[4]s) / 50 > scalar(profile:claude_boot_qwen_tokens:newest{%[1]s, model=%[2]q} @ end())
            - (%[3]s - %[4]s) - (%[3]s - %[4]s) / 4))[14d:30m])), "rows", ".+", "", "") or on ()
            label_replace(topk(1, max_over_time(timestamp((max by (model)
            (profile:claude_boot_qwen_tokens:newest{%[1]s}) == on (model) max by (model) (max by (project,
            user, agent, entrypoint, model) (claude_boot_qwen_tokens{%[1]s} and topk by (project, user, agent,
            entrypoint, model) (1, claude_boot_timestamp_seconds{%[1]s})))) and on (model)
            (profile:claude_boot_qwen_tokens:newest{%[1]s} <=
            scalar(profile:claude_boot_qwen_tokens:newest{%[1]s, model=%[2]q} @ end()) - (%[3]s - %[4]s) +
            (%[3]s - %[4]s) / 50))[14d:30m])), "rows", ".+", "", "")` $ours $labels.model $labels.to
            $labels.from | query }}{{ with first . }}{{ with printf `topk(1, sum without (side) (sum without
            (model) (max by (project, user, agent, entrypoint, model, category, component, plugin, group)
            (claude_boot_component_qwen_tokens{%[1]s, model=%[2]q, category=~%[5]q} and ignoring (category,
            component, plugin, group) topk by (project, user, agent, entrypoint, model) (1,
            claude_boot_timestamp_seconds{%[1]s, model=%[2]q}))) or label_replace(-sum without (model) (max by
            (project, user, agent, entrypoint, model, category, component, plugin, group)
            (claude_boot_component_qwen_tokens{%[1]s, model=%[3]q, category=~%[5]q} @ %[4]f and ignoring
            (category, component, plugin, group) topk by (project, user, agent, entrypoint, model) (1,
            claude_boot_timestamp_seconds{%[1]s, model=%[3]q} @ %[4]f))), "side", "b", "", "")) > 0)` $ours
            $labels.model .Labels.model .Value .Labels.rows | query }}{{ with first . }} Grew most: {{
            .Labels.component }} ({{ .Labels.category }}), +{{ printf "%.0f" .Value }}.{{ end }}{{ else }}{{
            with printf `topk(1, sum without (side) (sum without (model) (max by (project, user, agent,
            entrypoint, model, category) (claude_boot_category_tokens{%[1]s, model=%[2]q, category=~%[5]q} and
            ignoring (category) topk by (project, user, agent, entrypoint, model) (1,
            claude_boot_timestamp_seconds{%[1]s, model=%[2]q} and claude_boot_tokens{%[1]s, model=%[2]q}))) or
            label_replace(-sum without (model) (max by (project, user, agent, entrypoint, model, category)
            (claude_boot_category_tokens{%[1]s, model=%[3]q, category=~%[5]q} @ %[4]f and ignoring (category)
            topk by (project, user, agent, entrypoint, model) (1, claude_boot_timestamp_seconds{%[1]s,
            model=%[3]q} @ %[4]f and claude_boot_tokens{%[1]s, model=%[3]q} @ %[4]f))), "side", "b", "", ""))
            > 0)` $ours $labels.model .Labels.model .Value .Labels.rows | query }}{{ with first . }} Grew
            most: {{ .Labels.category }}, +{{ printf "%.0f" .Value }} Claude tokens.{{ end }}{{ end }}{{ end
            }}{{ with printf `topk(1, sum without (side) (sum without (model) (sum by (project, user, agent,
            entrypoint, model, category, source) (label_replace(label_replace(max by (project, user, agent,
            entrypoint, model, category, component, plugin, group) (claude_boot_component_qwen_tokens{%[1]s,
            model=%[2]q, category=~%[5]q, group!=""} and ignoring (category, component, plugin, group) topk by
            (project, user, agent, entrypoint, model) (1, claude_boot_timestamp_seconds{%[1]s, model=%[2]q})),
            "source", "$1", "component", "(.+)"), "source", "$1", "group", "(.+)"))) or label_replace(-sum
            without (model) (sum by (project, user, agent, entrypoint, model, category, source)
            (label_replace(label_replace(max by (project, user, agent, entrypoint, model, category, component,
            plugin, group) (claude_boot_component_qwen_tokens{%[1]s, model=%[3]q, category=~%[5]q, group!=""}
            @ %[4]f and ignoring (category, component, plugin, group) topk by (project, user, agent,
            entrypoint, model) (1, claude_boot_timestamp_seconds{%[1]s, model=%[3]q} @ %[4]f)), "source",
            "$1", "component", "(.+)"), "source", "$1", "group", "(.+)"))), "side", "b", "", "")) > 0)` $ours
            $labels.model .Labels.model .Value .Labels.rows | query }}{{ with first . }} By server or file: {{
            .Labels.source }}, +{{ printf "%.0f" .Value }}.{{ end }}{{ end }}{{ end }}{{ end }}{{ end }}'
          dashboard_url: "{{ $labels.url }}/d/bootgauge-overview?to=now&from=now-24h{{ with $labels.project
            }}&var-project={{ urlquery . }}{{ end }}{{ with $labels.user }}&var-user={{ urlquery . }}{{ end
            }}{{ with $labels.agent }}&var-agent={{ urlquery . }}{{ end }}{{ with $labels.entrypoint
            }}&var-entrypoint={{ urlquery . }}{{ end }}{{ with $labels.model }}&var-model={{ urlquery . }}{{
            end }}"
          runbook_url: "{{ $labels.url }}/d/bootgauge-alerts?viewPanel=100"
      - alert: BootClientReleaseGrew
        expr: (quantile by (namespace, client_version) (0.5,
          last_over_time(profile:claude_boot_qwen_tokens:large_upgrade[7d]))) * on (namespace, client_version)
          group_left (profiles) count_values by (namespace, client_version) ("profiles", round(count by
          (namespace, client_version) (last_over_time(profile:claude_boot_qwen_tokens:large_upgrade[7d])))) *
          on () group_left (url) (topk(1, group by (url) (bootgauge:grafana:info)) or on () vector(1))
        labels:
          severity: warning
          profiles: ""
          url: ""
        annotations:
          summary: Claude Code {{ $labels.client_version }} added {{ printf "%.0f" $value }} Qwen3 tokens to the boot{{
            if ne $labels.profiles "1" }}, at the median of {{ $labels.profiles }} profiles so far{{ end }}.
          dashboard_url: "{{ $labels.url }}/d/bootgauge-fleet?to=now&from=now-7d{{ with $labels.project
            }}&var-project={{ urlquery . }}{{ end }}{{ with $labels.user }}&var-user={{ urlquery . }}{{ end
            }}{{ with $labels.agent }}&var-agent={{ urlquery . }}{{ end }}{{ with $labels.entrypoint
            }}&var-entrypoint={{ urlquery . }}{{ end }}{{ with $labels.model }}&var-model={{ urlquery . }}{{
            end }}"
          runbook_url: "{{ $labels.url }}/d/bootgauge-alerts?viewPanel=101"
      - alert: BootContextCreeping
        expr: (topk by (namespace, project, user, agent, entrypoint) (1,
          (((last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) /
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) - max by (namespace, project, user, agent,
          entrypoint, model) (last_over_time(profile:claude_boot_qwen_tokens:crept[7d]))) - 1 >
          scalar(max(bootgauge:creep_ratio:threshold))) and
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) -
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) - max by (namespace, project, user, agent,
          entrypoint, model) (last_over_time(profile:claude_boot_qwen_tokens:crept[7d]))) >
          scalar(max(bootgauge:creep_tokens:threshold)))) or
          ((last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) /
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) - max by (namespace, project, user, agent,
          entrypoint, model) (last_over_time(profile:claude_boot_qwen_tokens:crept[7d]))) - 1 > 0.5 *
          scalar(max(bootgauge:creep_ratio:threshold))) and
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) -
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) - max by (namespace, project, user, agent,
          entrypoint, model) (last_over_time(profile:claude_boot_qwen_tokens:crept[7d]))) > 0.5 *
          scalar(max(bootgauge:creep_tokens:threshold)))) and on (namespace, project, user, agent, entrypoint,
          model) last_over_time(ALERTS{alertname="BootContextCreeping", alertstate="firing"}[3h])) and on
          (namespace, project, user, agent, entrypoint, model) (time() -
          last_over_time(profile:claude_boot_timestamp_seconds:kept[7d]) < 604800 unless
          (changes(profile:claude_boot_timestamp_seconds:kept[7d]) == 0 and
          count_over_time(profile:claude_boot_timestamp_seconds:kept[7d]) > 4)) unless
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) and on (namespace, project, user, agent,
          entrypoint) last_over_time(ALERTS{alertname="BootContextCreeping", alertstate="firing"}[3h]) unless
          on (namespace, project, user, agent, entrypoint, model)
          last_over_time(ALERTS{alertname="BootContextCreeping", alertstate="firing"}[3h])))) * on (namespace,
          project, user, agent, entrypoint, model) group_left (from) count_values by (namespace, project,
          user, agent, entrypoint, model) ("from",
          round((last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) - max by (namespace, project, user,
          agent, entrypoint, model) (last_over_time(profile:claude_boot_qwen_tokens:crept[7d]))))) * on
          (namespace, project, user, agent, entrypoint, model) group_left (to) count_values by (namespace,
          project, user, agent, entrypoint, model) ("to",
          round(last_over_time(profile:claude_boot_qwen_tokens:kept[7d]))) * on (namespace, project, user,
          agent, entrypoint, model) group_left (look_up) (group by (namespace, project, user, agent,
          entrypoint, model, look_up) (topk by (namespace, project, user, agent, entrypoint, model) (1,
          label_replace(topk(10, last_over_time(profile:claude_boot_timestamp_seconds:kept[7d]) and
          (((last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) /
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) - max by (namespace, project, user, agent,
          entrypoint, model) (last_over_time(profile:claude_boot_qwen_tokens:crept[7d]))) - 1 >
          scalar(max(bootgauge:creep_ratio:threshold))) and
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) -
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) - max by (namespace, project, user, agent,
          entrypoint, model) (last_over_time(profile:claude_boot_qwen_tokens:crept[7d]))) >
          scalar(max(bootgauge:creep_tokens:threshold)))) or
          ((last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) /
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) - max by (namespace, project, user, agent,
          entrypoint, model) (last_over_time(profile:claude_boot_qwen_tokens:crept[7d]))) - 1 > 0.5 *
          scalar(max(bootgauge:creep_ratio:threshold))) and
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) -
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) - max by (namespace, project, user, agent,
          entrypoint, model) (last_over_time(profile:claude_boot_qwen_tokens:crept[7d]))) > 0.5 *
          scalar(max(bootgauge:creep_tokens:threshold)))) and on (namespace, project, user, agent, entrypoint,
          model) last_over_time(ALERTS{alertname="BootContextCreeping", alertstate="firing"}[3h]))),
          "look_up", "yes", "", ""))) or on (namespace, project, user, agent, entrypoint, model) group by
          (namespace, project, user, agent, entrypoint, model)
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]))) * on (namespace, project, user, agent,
          entrypoint, model) group_left (period) (group by (namespace, project, user, agent, entrypoint,
          model, period) (topk by (namespace, project, user, agent, entrypoint, model) (1,
          last_over_time(profile:claude_boot_qwen_tokens:crept[7d]))) or on (namespace, project, user, agent,
          entrypoint, model) group by (namespace, project, user, agent, entrypoint, model)
          (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]))) * on () group_left (url) (topk(1, group
          by (url) (bootgauge:grafana:info)) or on () vector(1))
        keep_firing_for: 1h
        labels:
          severity: info
          from: ""
          to: ""
          look_up: ""
          period: ""
          url: ""
        annotations:
          summary: 'The boot of {{ $labels.project }} ({{ $labels.user }}, {{ $labels.agent }}, {{ $labels.entrypoint
            }}, {{ $labels.model }}) has crept up {{ humanizePercentage $value }} in {{ $labels.period }},
            from {{ $labels.from }} to {{ $labels.to }} Qwen3 tokens.{{ if $labels.look_up }}{{ $ours :=
            printf "namespace=%q,project=%q,user=%q,agent=%q,entrypoint=%q" $labels.namespace $labels.project
            $labels.user $labels.agent $labels.entrypoint }}{{ with printf `label_replace(topk(1,
            max_over_time(timestamp((max by (model) (profile:claude_boot_qwen_tokens:newest{%[1]s}) == on
            (model) max by (model) (max by (project, user, agent, entrypoint, model)
            (claude_boot_qwen_tokens{%[1]s} and topk by (project, user, agent, entrypoint, model) (1,
            claude_boot_timestamp_seconds{%[1]s})))) and on (model)
            (profile:claude_boot_qwen_tokens:own{%[1]s} <= scalar(profile:claude_boot_qwen_tokens:own{%[1]s,
            model=%[2]q} @ end()) - (%[3]s - %[4]s) + (%[3]s - %[4]s) / 50 >
            scalar(profile:claude_boot_qwen_tokens:own{%[1]s, model=%[2]q} @ end()) - (%[3]s - %[4]s) - (%[3]s
            - %[4]s) / 4))[90d:3h])), "rows",
            "memory|hook|mcp_tool|mcp_instructions|deferred_tool|skill|agent", "", "") or on ()
            label_replace(topk(1, max_over_time(timestamp((max by (model)
            (profile:claude_boot_qwen_tokens:newest{%[1]s}) == on (model) max by (model) (max by (project,
            user, agent, entrypoint, model) (claude_boot_qwen_tokens{%[1]s} and topk by (project, user, agent,
            entrypoint, model) (1, claude_boot_timestamp_seconds{%[1]s})))) and on (model)
            (profile:claude_boot_qwen_tokens:newest{%[1]s} <=
            scalar(profile:claude_boot_qwen_tokens:newest{%[1]s, model=%[2]q} @ end()) - (%[3]s - %[4]s) +
            (%[3]s - %[4]s) / 50 > scalar(profile:claude_boot_qwen_tokens:newest{%[1]s, model=%[2]q} @ end())
            - (%[3]s - %[4]s) - (%[3]s - %[4]s) / 4))[90d:3h])), "rows", ".+", "", "") or on ()
            label_replace(topk(1, max_over_time(timestamp((max by (model)
            (profile:claude_boot_qwen_tokens:newest{%[1]s}) == on (model) max by (model) (max by (project,
            user, agent, entrypoint, model) (claude_boot_qwen_tokens{%[1]s} and topk by (project, user, agent,
            entrypoint, model) (1, claude_boot_timestamp_seconds{%[1]s})))) and on (model)
            (profile:claude_boot_qwen_tokens:newest{%[1]s} <=
            scalar(profile:claude_boot_qwen_tokens:newest{%[1]s, model=%[2]q} @ end()) - (%[3]s - %[4]s) +
            (%[3]s - %[4]s) / 50))[90d:3h])), "rows", ".+", "", "")` $ours $labels.model $labels.to
            $labels.from | query }}{{ with first . }}{{ with printf `topk(1, sum without (side) (sum without
            (model) (max by (project, user, agent, entrypoint, model, category, component, plugin, group)
            (claude_boot_component_qwen_tokens{%[1]s, model=%[2]q, category=~%[5]q} and ignoring (category,
            component, plugin, group) topk by (project, user, agent, entrypoint, model) (1,
            claude_boot_timestamp_seconds{%[1]s, model=%[2]q}))) or label_replace(-sum without (model) (max by
            (project, user, agent, entrypoint, model, category, component, plugin, group)
            (claude_boot_component_qwen_tokens{%[1]s, model=%[3]q, category=~%[5]q} @ %[4]f and ignoring
            (category, component, plugin, group) topk by (project, user, agent, entrypoint, model) (1,
            claude_boot_timestamp_seconds{%[1]s, model=%[3]q} @ %[4]f))), "side", "b", "", "")) > 0)` $ours
            $labels.model .Labels.model .Value .Labels.rows | query }}{{ with first . }} Grew most: {{
            .Labels.component }} ({{ .Labels.category }}), +{{ printf "%.0f" .Value }}.{{ end }}{{ else }}{{
            with printf `topk(1, sum without (side) (sum without (model) (max by (project, user, agent,
            entrypoint, model, category) (claude_boot_category_tokens{%[1]s, model=%[2]q, category=~%[5]q} and
            ignoring (category) topk by (project, user, agent, entrypoint, model) (1,
            claude_boot_timestamp_seconds{%[1]s, model=%[2]q} and claude_boot_tokens{%[1]s, model=%[2]q}))) or
            label_replace(-sum without (model) (max by (project, user, agent, entrypoint, model, category)
            (claude_boot_category_tokens{%[1]s, model=%[3]q, category=~%[5]q} @ %[4]f and ignoring (category)
            topk by (project, user, agent, entrypoint, model) (1, claude_boot_timestamp_seconds{%[1]s,
            model=%[3]q} @ %[4]f and claude_boot_tokens{%[1]s, model=%[3]q} @ %[4]f))), "side", "b", "", ""))
            > 0)` $ours $labels.model .Labels.model .Value .Labels.rows | query }}{{ with first . }} Grew
            most: {{ .Labels.category }}, +{{ printf "%.0f" .Value }} Claude tokens.{{ end }}{{ end }}{{ end
            }}{{ with printf `topk(1, sum without (side) (sum without (model) (sum by (project, user, agent,
            entrypoint, model, category, source) (label_replace(label_replace(max by (project, user, agent,
            entrypoint, model, category, component, plugin, group) (claude_boot_component_qwen_tokens{%[1]s,
            model=%[2]q, category=~%[5]q, group!=""} and ignoring (category, component, plugin, group) topk by
            (project, user, agent, entrypoint, model) (1, claude_boot_timestamp_seconds{%[1]s, model=%[2]q})),
            "source", "$1", "component", "(.+)"), "source", "$1", "group", "(.+)"))) or label_replace(-sum
            without (model) (sum by (project, user, agent, entrypoint, model, category, source)
            (label_replace(label_replace(max by (project, user, agent, entrypoint, model, category, component,
            plugin, group) (claude_boot_component_qwen_tokens{%[1]s, model=%[3]q, category=~%[5]q, group!=""}
            @ %[4]f and ignoring (category, component, plugin, group) topk by (project, user, agent,
            entrypoint, model) (1, claude_boot_timestamp_seconds{%[1]s, model=%[3]q} @ %[4]f)), "source",
            "$1", "component", "(.+)"), "source", "$1", "group", "(.+)"))), "side", "b", "", "")) > 0)` $ours
            $labels.model .Labels.model .Value .Labels.rows | query }}{{ with first . }} By server or file: {{
            .Labels.source }}, +{{ printf "%.0f" .Value }}.{{ end }}{{ end }}{{ end }}{{ end }}{{ end }}'
          dashboard_url: "{{ $labels.url }}/d/bootgauge-overview?to=now&from=now-28d{{ with $labels.project
            }}&var-project={{ urlquery . }}{{ end }}{{ with $labels.user }}&var-user={{ urlquery . }}{{ end
            }}{{ with $labels.agent }}&var-agent={{ urlquery . }}{{ end }}{{ with $labels.entrypoint
            }}&var-entrypoint={{ urlquery . }}{{ end }}{{ with $labels.model }}&var-model={{ urlquery . }}{{
            end }}"
          runbook_url: "{{ $labels.url }}/d/bootgauge-alerts?viewPanel=102"
      - alert: BootContextNewComponent
        expr: (last_over_time(source:claude_boot_component_qwen_tokens:appeared[18h])) * on () group_left (url)
          (topk(1, group by (url) (bootgauge:grafana:info)) or on () vector(1))
        labels:
          severity: info
          url: ""
        annotations:
          summary: 'The boot of {{ $labels.project }} ({{ $labels.user }}, {{ $labels.agent }}, {{ $labels.entrypoint
            }}, {{ $labels.model }}) has a new large component: {{ $labels.source }} ({{ $labels.category }}),
            {{ printf "%.0f" $value }} Qwen3 tokens.'
          dashboard_url: "{{ $labels.url }}/d/bootgauge-components?to=now&from=now-24h{{ with $labels.project
            }}&var-project={{ urlquery . }}{{ end }}{{ with $labels.user }}&var-user={{ urlquery . }}{{ end
            }}{{ with $labels.agent }}&var-agent={{ urlquery . }}{{ end }}{{ with $labels.entrypoint
            }}&var-entrypoint={{ urlquery . }}{{ end }}{{ with $labels.model }}&var-model={{ urlquery . }}{{
            end }}"
          runbook_url: "{{ $labels.url }}/d/bootgauge-alerts?viewPanel=103"
      - alert: BootContextOverBudget
        expr: (((max_over_time(profile:claude_boot_tokens:kept[7d]) and on (namespace, project, user, agent,
          entrypoint) (count_over_time(setup:claude_boot_qwen_tokens:peak[7d]) > 1)) or
          last_over_time(profile:claude_boot_tokens:kept[7d])) >
          scalar(max(bootgauge:budget_tokens:threshold)) and on (namespace, project, user, agent, entrypoint,
          model) (time() - last_over_time(profile:claude_boot_timestamp_seconds:kept[7d]) < 604800 unless
          (changes(profile:claude_boot_timestamp_seconds:kept[7d]) == 0 and
          count_over_time(profile:claude_boot_timestamp_seconds:kept[7d]) > 4))) * on () group_left (limit)
          count_values ("limit", round(1000 * (vector(scalar(max(bootgauge:budget_tokens:threshold)))))) * on
          () group_left (url) (topk(1, group by (url) (bootgauge:grafana:info)) or on () vector(1))
        keep_firing_for: 15m
        labels:
          severity: warning
          limit: ""
          url: ""
        annotations:
          summary: The boot of {{ $labels.project }} ({{ $labels.user }}, {{ $labels.agent }}, {{ $labels.entrypoint }},
            {{ $labels.model }}) is {{ printf "%.0f" $value }} tokens; the budget is {{ printf "%.0f"
            (parseDuration (print $labels.limit "ms")) }}.
          dashboard_url: "{{ $labels.url }}/d/bootgauge-overview?to=now&from=now-24h{{ with $labels.project
            }}&var-project={{ urlquery . }}{{ end }}{{ with $labels.user }}&var-user={{ urlquery . }}{{ end
            }}{{ with $labels.agent }}&var-agent={{ urlquery . }}{{ end }}{{ with $labels.entrypoint
            }}&var-entrypoint={{ urlquery . }}{{ end }}{{ with $labels.model }}&var-model={{ urlquery . }}{{
            end }}"
          runbook_url: "{{ $labels.url }}/d/bootgauge-alerts?viewPanel=104"
      - alert: BootContextFillsWindow
        expr: (((max_over_time(profile:claude_boot_context_window_ratio:kept[7d]) and on (namespace, project, user,
          agent, entrypoint) (count_over_time(setup:claude_boot_qwen_tokens:peak[7d]) > 1)) or
          last_over_time(profile:claude_boot_context_window_ratio:kept[7d])) >
          scalar(max(bootgauge:budget_window_ratio:threshold)) and on (namespace, project, user, agent,
          entrypoint, model) (time() - last_over_time(profile:claude_boot_timestamp_seconds:kept[7d]) < 604800
          unless (changes(profile:claude_boot_timestamp_seconds:kept[7d]) == 0 and
          count_over_time(profile:claude_boot_timestamp_seconds:kept[7d]) > 4))) * on () group_left (limit)
          count_values ("limit", round(1000 * (vector(scalar(max(bootgauge:budget_window_ratio:threshold))))))
          * on () group_left (url) (topk(1, group by (url) (bootgauge:grafana:info)) or on () vector(1))
        keep_firing_for: 15m
        labels:
          severity: warning
          limit: ""
          url: ""
        annotations:
          summary: The boot of {{ $labels.project }} ({{ $labels.user }}, {{ $labels.agent }}, {{ $labels.entrypoint }},
            {{ $labels.model }}) takes {{ humanizePercentage $value }} of the context window; the budget is {{
            humanizePercentage (parseDuration (print $labels.limit "ms")) }}.
          dashboard_url: "{{ $labels.url }}/d/bootgauge-overview?to=now&from=now-24h{{ with $labels.project
            }}&var-project={{ urlquery . }}{{ end }}{{ with $labels.user }}&var-user={{ urlquery . }}{{ end
            }}{{ with $labels.agent }}&var-agent={{ urlquery . }}{{ end }}{{ with $labels.entrypoint
            }}&var-entrypoint={{ urlquery . }}{{ end }}{{ with $labels.model }}&var-model={{ urlquery . }}{{
            end }}"
          runbook_url: "{{ $labels.url }}/d/bootgauge-alerts?viewPanel=105"
      - alert: BootDailySpendOverBudget
        expr: (sum without (side) (sum by (namespace, user)
          (sum_over_time(replica:claude_api_cost_usd:increase15m{instance!~"backfill.*"}[1d])) or
          label_replace(sum by (namespace, user)
          (last_over_time(claude_api_cost_usd_total{instance!~"backfill.*"}[16m]) -
          (last_over_time(replica:claude_api_cost_usd:kept{instance!~"backfill.*"}[7h]) or
          min_over_time(claude_api_cost_usd_total{instance!~"backfill.*"}[16m])) >= 0 or
          claude_api_cost_usd_total{instance!~"backfill.*"}), "side", "b", "", "")) >
          scalar(max(bootgauge:daily_spend_usd:threshold))) * on () group_left (limit) count_values ("limit",
          round(1000 * (vector(scalar(max(bootgauge:daily_spend_usd:threshold)))))) * on (namespace, user)
          group_left (look_up) (group by (namespace, user, look_up) (topk by (namespace, user) (1,
          label_replace(topk(10, sum without (side) (sum by (namespace, user)
          (sum_over_time(replica:claude_api_cost_usd:increase15m{instance!~"backfill.*"}[1d])) or
          label_replace(sum by (namespace, user)
          (last_over_time(claude_api_cost_usd_total{instance!~"backfill.*"}[16m]) -
          (last_over_time(replica:claude_api_cost_usd:kept{instance!~"backfill.*"}[7h]) or
          min_over_time(claude_api_cost_usd_total{instance!~"backfill.*"}[16m])) >= 0 or
          claude_api_cost_usd_total{instance!~"backfill.*"}), "side", "b", "", ""))), "look_up", "yes", "",
          ""))) or on (namespace, user) group by (namespace, user) (sum without (side) (sum by (namespace,
          user) (sum_over_time(replica:claude_api_cost_usd:increase15m{instance!~"backfill.*"}[1d])) or
          label_replace(sum by (namespace, user)
          (last_over_time(claude_api_cost_usd_total{instance!~"backfill.*"}[16m]) -
          (last_over_time(replica:claude_api_cost_usd:kept{instance!~"backfill.*"}[7h]) or
          min_over_time(claude_api_cost_usd_total{instance!~"backfill.*"}[16m])) >= 0 or
          claude_api_cost_usd_total{instance!~"backfill.*"}), "side", "b", "", "")))) * on () group_left (url)
          (topk(1, group by (url) (bootgauge:grafana:info)) or on () vector(1))
        keep_firing_for: 1h
        labels:
          severity: warning
          limit: ""
          look_up: ""
          url: ""
        annotations:
          summary: 'User {{ $labels.user }} spent ${{ printf "%.2f" $value }} in 24 hours; the budget is ${{ printf
            "%.2f" (parseDuration (print $labels.limit "ms")) }}.{{ if $labels.look_up }}{{ $ours := printf
            "namespace=%q,user=%q" $labels.namespace $labels.user }}{{ with printf
            `sum(increase(claude_boot_spend_usd_total{instance!~"backfill.*", %[1]s}[1d]))` $ours | query }}{{
            with first . }} Boot context was ${{ printf "%.2f" .Value }} of it.{{ end }}{{ end }}{{ with
            printf `topk(1, sum by (project, user, agent, entrypoint, model)
            (increase(claude_api_cost_usd_total{instance!~"backfill.*", %[1]s}[1d])))` $ours | query }}{{ with
            first . }} Spent most: {{ .Labels.project }} ({{ .Labels.user }}, {{ .Labels.agent }}, {{
            .Labels.entrypoint }}, {{ .Labels.model }}), ${{ printf "%.2f" .Value }}.{{ end }}{{ end }}{{ end
            }}'
          dashboard_url: "{{ $labels.url }}/d/bootgauge-cost?to=now&from=now-24h{{ with $labels.project
            }}&var-project={{ urlquery . }}{{ end }}{{ with $labels.user }}&var-user={{ urlquery . }}{{ end
            }}{{ with $labels.agent }}&var-agent={{ urlquery . }}{{ end }}{{ with $labels.entrypoint
            }}&var-entrypoint={{ urlquery . }}{{ end }}{{ with $labels.model }}&var-model={{ urlquery . }}{{
            end }}"
          runbook_url: "{{ $labels.url }}/d/bootgauge-alerts?viewPanel=106"
      - alert: BootCacheKeepsBreaking
        expr: (sum by (namespace, cause, component) (sum by (namespace, project, user, agent, entrypoint, model,
          cause, component)
          (sum_over_time(replica:claude_cache_miss_tokens:increase15m{cause=~"mcp_server|tool|system_prompt|memory_file|skill|agent|hook",
          component!~"|resume|first tool search|cleared tool results|Remote Control|switch of mode",
          instance!~"backfill.*"}[1d])) and (sum by (namespace, project, user, agent, entrypoint, model,
          cause, component)
          (count_over_time(replica:claude_cache_miss_tokens:increase15m{cause=~"mcp_server|tool|system_prompt|memory_file|skill|agent|hook",
          component!~"|resume|first tool search|cleared tool results|Remote Control|switch of mode",
          instance!~"backfill.*"}[1d])) >= scalar(max(bootgauge:cache_breaks:threshold)))) >
          scalar(max(bootgauge:cache_miss_tokens:threshold))) * on (namespace, cause, component) group_left
          (profiles) count_values by (namespace, cause, component) ("profiles", round(count by (namespace,
          cause, component) (sum by (namespace, project, user, agent, entrypoint, model, cause, component)
          (count_over_time(replica:claude_cache_miss_tokens:increase15m{cause=~"mcp_server|tool|system_prompt|memory_file|skill|agent|hook",
          component!~"|resume|first tool search|cleared tool results|Remote Control|switch of mode",
          instance!~"backfill.*"}[1d])) >= scalar(max(bootgauge:cache_breaks:threshold))))) * on (namespace,
          cause, component) group_left (usd) count_values by (namespace, cause, component) ("usd", round(1000
          * (sum by (namespace, cause, component) (sum by (namespace, project, user, agent, entrypoint, model,
          cause, component)
          (sum_over_time(replica:claude_cache_miss_usd:increase15m{cause=~"mcp_server|tool|system_prompt|memory_file|skill|agent|hook",
          component!~"|resume|first tool search|cleared tool results|Remote Control|switch of mode",
          instance!~"backfill.*"}[1d])) and (sum by (namespace, project, user, agent, entrypoint, model,
          cause, component)
          (count_over_time(replica:claude_cache_miss_tokens:increase15m{cause=~"mcp_server|tool|system_prompt|memory_file|skill|agent|hook",
          component!~"|resume|first tool search|cleared tool results|Remote Control|switch of mode",
          instance!~"backfill.*"}[1d])) >= scalar(max(bootgauge:cache_breaks:threshold)))) or 0 * sum by
          (namespace, cause, component) (sum by (namespace, project, user, agent, entrypoint, model, cause,
          component)
          (sum_over_time(replica:claude_cache_miss_tokens:increase15m{cause=~"mcp_server|tool|system_prompt|memory_file|skill|agent|hook",
          component!~"|resume|first tool search|cleared tool results|Remote Control|switch of mode",
          instance!~"backfill.*"}[1d])) and (sum by (namespace, project, user, agent, entrypoint, model,
          cause, component)
          (count_over_time(replica:claude_cache_miss_tokens:increase15m{cause=~"mcp_server|tool|system_prompt|memory_file|skill|agent|hook",
          component!~"|resume|first tool search|cleared tool results|Remote Control|switch of mode",
          instance!~"backfill.*"}[1d])) >= scalar(max(bootgauge:cache_breaks:threshold))))))) * on ()
          group_left (url) (topk(1, group by (url) (bootgauge:grafana:info)) or on () vector(1))
        keep_firing_for: 3d
        labels:
          severity: warning
          profiles: ""
          usd: ""
          url: ""
        annotations:
          summary: '{{ $labels.component }} ({{ $labels.cause }}) keeps breaking the prompt cache of {{ $labels.profiles
            }} profile{{ if ne $labels.profiles "1" }}s{{ end }}: {{ printf "%.0f" $value }} tokens were paid
            for again in 24 hours{{ if ne $labels.usd "0" }}, for ${{ printf "%.2f" (parseDuration (print
            $labels.usd "ms")) }}{{ end }}.'
          dashboard_url: "{{ $labels.url }}/d/bootgauge-cost?to=now&from=now-7d{{ with $labels.project }}&var-project={{
            urlquery . }}{{ end }}{{ with $labels.user }}&var-user={{ urlquery . }}{{ end }}{{ with
            $labels.agent }}&var-agent={{ urlquery . }}{{ end }}{{ with $labels.entrypoint
            }}&var-entrypoint={{ urlquery . }}{{ end }}{{ with $labels.model }}&var-model={{ urlquery . }}{{
            end }}"
          runbook_url: "{{ $labels.url }}/d/bootgauge-alerts?viewPanel=107"
      - alert: BootCalibrationDrift
        expr: (((min_over_time(profile:claude_boot_calibration_ratio:newest[6h]) /
          last_over_time(profile:claude_boot_calibration_ratio:usual[1d]) - 1 >
          scalar(max(bootgauge:calibration_drift_ratio:threshold)) or
          max_over_time(profile:claude_boot_calibration_ratio:newest[6h]) /
          last_over_time(profile:claude_boot_calibration_ratio:usual[1d]) - 1 <
          -scalar(max(bootgauge:calibration_drift_ratio:threshold))) and
          changes(profile:claude_boot_timestamp_seconds:max[6h]) >= 2) or
          ((last_over_time(profile:claude_boot_calibration_ratio:kept[7d]) /
          last_over_time(profile:claude_boot_calibration_ratio:usual[1d]) - 1 >
          scalar(max(bootgauge:calibration_drift_ratio:threshold)) or
          last_over_time(profile:claude_boot_calibration_ratio:kept[7d]) /
          last_over_time(profile:claude_boot_calibration_ratio:usual[1d]) - 1 <
          -scalar(max(bootgauge:calibration_drift_ratio:threshold))) and on (namespace, project, user, agent,
          entrypoint, model) last_over_time(ALERTS{alertname="BootCalibrationDrift", alertstate="firing"}[3h])
          and on (namespace, project, user, agent, entrypoint, model) (time() -
          last_over_time(profile:claude_boot_timestamp_seconds:kept[7d]) < 604800 unless
          (changes(profile:claude_boot_timestamp_seconds:kept[7d]) == 0 and
          count_over_time(profile:claude_boot_timestamp_seconds:kept[7d]) > 4)))) * on (namespace, project,
          user, agent, entrypoint, model) group_left (from) count_values by (namespace, project, user, agent,
          entrypoint, model) ("from", round(1000 *
          (last_over_time(profile:claude_boot_calibration_ratio:usual[1d])))) * on (namespace, project, user,
          agent, entrypoint, model) group_left (to) count_values by (namespace, project, user, agent,
          entrypoint, model) ("to", round(1000 *
          (last_over_time(profile:claude_boot_calibration_ratio:kept[7d])))) * on () group_left (url) (topk(1,
          group by (url) (bootgauge:grafana:info)) or on () vector(1))
        keep_firing_for: 1h
        labels:
          severity: info
          from: ""
          to: ""
          url: ""
        annotations:
          summary: The calibration ratio of {{ $labels.project }} ({{ $labels.user }}, {{ $labels.agent }}, {{
            $labels.entrypoint }}, {{ $labels.model }}) has moved by {{ humanizePercentage $value }}, from {{
            printf "%.2f" (parseDuration (print $labels.from "ms")) }} to {{ printf "%.2f" (parseDuration
            (print $labels.to "ms")) }}.
          dashboard_url: "{{ $labels.url }}/d/bootgauge-health?to=now&from=now-24h{{ with $labels.project
            }}&var-project={{ urlquery . }}{{ end }}{{ with $labels.user }}&var-user={{ urlquery . }}{{ end
            }}{{ with $labels.agent }}&var-agent={{ urlquery . }}{{ end }}{{ with $labels.entrypoint
            }}&var-entrypoint={{ urlquery . }}{{ end }}{{ with $labels.model }}&var-model={{ urlquery . }}{{
            end }}"
          runbook_url: "{{ $labels.url }}/d/bootgauge-alerts?viewPanel=108"
      - alert: BootEstimateOff
        expr: (((min_over_time(profile:claude_boot_estimate_error_ratio:newest[6h]) >
          scalar(max(bootgauge:estimate_error_ratio:threshold)) or
          max_over_time(profile:claude_boot_estimate_error_ratio:newest[6h]) <
          -scalar(max(bootgauge:estimate_error_ratio:threshold))) and
          changes(profile:claude_boot_timestamp_seconds:max[6h]) >= 2) or
          ((last_over_time(profile:claude_boot_estimate_error_ratio:kept[7d]) >
          scalar(max(bootgauge:estimate_error_ratio:threshold)) or
          last_over_time(profile:claude_boot_estimate_error_ratio:kept[7d]) <
          -scalar(max(bootgauge:estimate_error_ratio:threshold))) and on (namespace, project, user, agent,
          entrypoint, model) last_over_time(ALERTS{alertname="BootEstimateOff", alertstate="firing"}[3h]) and
          on (namespace, project, user, agent, entrypoint, model) (time() -
          last_over_time(profile:claude_boot_timestamp_seconds:kept[7d]) < 604800 unless
          (changes(profile:claude_boot_timestamp_seconds:kept[7d]) == 0 and
          count_over_time(profile:claude_boot_timestamp_seconds:kept[7d]) > 4)))) * on () group_left (url)
          (topk(1, group by (url) (bootgauge:grafana:info)) or on () vector(1))
        keep_firing_for: 1h
        labels:
          severity: info
          url: ""
        annotations:
          summary: The estimate for {{ $labels.project }} ({{ $labels.user }}, {{ $labels.agent }}, {{
            $labels.entrypoint }}, {{ $labels.model }}) misses the server's count by {{ humanizePercentage
            $value }}, boot after boot.
          dashboard_url: "{{ $labels.url }}/d/bootgauge-health?to=now&from=now-24h{{ with $labels.project
            }}&var-project={{ urlquery . }}{{ end }}{{ with $labels.user }}&var-user={{ urlquery . }}{{ end
            }}{{ with $labels.agent }}&var-agent={{ urlquery . }}{{ end }}{{ with $labels.entrypoint
            }}&var-entrypoint={{ urlquery . }}{{ end }}{{ with $labels.model }}&var-model={{ urlquery . }}{{
            end }}"
          runbook_url: "{{ $labels.url }}/d/bootgauge-alerts?viewPanel=109"
      - alert: BootsWithoutUsage
        expr: (sum by (namespace, project, user, agent, entrypoint, model)
          (increase(claude_boot_captures_total{instance!~"backfill.*", cal_source="none"}[1h])) > 2.5 and sum
          by (namespace, project, user, agent, entrypoint, model)
          (increase(claude_boot_captures_total{instance!~"backfill.*", cal_source="none"}[1h])) / sum by
          (namespace, project, user, agent, entrypoint, model)
          (increase(claude_boot_captures_total{instance!~"backfill.*"}[1h])) >
          scalar(max(bootgauge:uncalibrated_ratio:threshold))) * on (namespace, project, user, agent,
          entrypoint, model) group_left (boots) count_values by (namespace, project, user, agent, entrypoint,
          model) ("boots", round(sum by (namespace, project, user, agent, entrypoint, model)
          (increase(claude_boot_captures_total{instance!~"backfill.*"}[1h])))) * on () group_left (url)
          (topk(1, group by (url) (bootgauge:grafana:info)) or on () vector(1))
        keep_firing_for: 15m
        labels:
          severity: warning
          boots: ""
          url: ""
        annotations:
          summary: '{{ printf "%.0f" $value }} of {{ $labels.boots }} boots of {{ $labels.project }} ({{ $labels.user
            }}, {{ $labels.agent }}, {{ $labels.entrypoint }}, {{ $labels.model }}) came back without usage in
            the last hour.'
          dashboard_url: "{{ $labels.url }}/d/bootgauge-health?to=now&from=now-24h{{ with $labels.project
            }}&var-project={{ urlquery . }}{{ end }}{{ with $labels.user }}&var-user={{ urlquery . }}{{ end
            }}{{ with $labels.agent }}&var-agent={{ urlquery . }}{{ end }}{{ with $labels.entrypoint
            }}&var-entrypoint={{ urlquery . }}{{ end }}{{ with $labels.model }}&var-model={{ urlquery . }}{{
            end }}"
          runbook_url: "{{ $labels.url }}/d/bootgauge-alerts?viewPanel=110"
      - alert: BootLayoutUnrecognised
        expr: (last_over_time(profile:claude_boot_unrecognised_tokens:kept{entrypoint!="unknown"}[7d]) /
          last_over_time(profile:claude_boot_qwen_tokens:kept[7d]) >
          scalar(max(bootgauge:unrecognised_ratio:threshold)) and on (namespace, project, user, agent,
          entrypoint, model) (time() - last_over_time(profile:claude_boot_timestamp_seconds:kept[7d]) < 604800
          unless (changes(profile:claude_boot_timestamp_seconds:kept[7d]) == 0 and
          count_over_time(profile:claude_boot_timestamp_seconds:kept[7d]) > 4))) * on (namespace, project,
          user, agent, entrypoint, model) group_left (size) count_values by (namespace, project, user, agent,
          entrypoint, model) ("size", round(last_over_time(profile:claude_boot_qwen_tokens:kept[7d]))) * on
          (namespace, project, user, agent, entrypoint, model) group_left (client_version) (group by
          (namespace, project, user, agent, entrypoint, model, client_version) (topk by (namespace, project,
          user, agent, entrypoint, model) (1, last_over_time(release:claude_boot_timestamp_seconds:kept[7d])))
          or on (namespace, project, user, agent, entrypoint, model) group by (namespace, project, user,
          agent, entrypoint, model) (last_over_time(profile:claude_boot_qwen_tokens:kept[7d]))) * on ()
          group_left (url) (topk(1, group by (url) (bootgauge:grafana:info)) or on () vector(1))
        keep_firing_for: 15m
        labels:
          severity: warning
          size: ""
          client_version: ""
          url: ""
        annotations:
          summary: No recogniser knows {{ humanizePercentage $value }} of the {{ $labels.size }} Qwen3 tokens in the
            boot of {{ $labels.project }} ({{ $labels.user }}, {{ $labels.agent }}, {{ $labels.entrypoint }},
            {{ $labels.model }}){{ with $labels.client_version }}, from client {{ . }}{{ end }}.
          dashboard_url: "{{ $labels.url }}/d/bootgauge-health?to=now&from=now-24h{{ with $labels.project
            }}&var-project={{ urlquery . }}{{ end }}{{ with $labels.user }}&var-user={{ urlquery . }}{{ end
            }}{{ with $labels.agent }}&var-agent={{ urlquery . }}{{ end }}{{ with $labels.entrypoint
            }}&var-entrypoint={{ urlquery . }}{{ end }}{{ with $labels.model }}&var-model={{ urlquery . }}{{
            end }}"
          runbook_url: "{{ $labels.url }}/d/bootgauge-alerts?viewPanel=111"
      - alert: BootgaugeGone
        expr: ((count by (namespace) (bootgauge_build_info{job!="bootgauge-demo"}) or 0 * (max by (namespace)
          (bootgauge:replicas:threshold{namespace!=""}) or (group by (namespace)
          (last_over_time(bootgauge_build_info{job!="bootgauge-demo"}[1d])) or on () vector(1)) * on ()
          group_left () max(bootgauge:replicas:threshold{namespace=""}))) < (max by (namespace)
          (bootgauge:replicas:threshold{namespace!=""}) or (group by (namespace)
          (last_over_time(bootgauge_build_info{job!="bootgauge-demo"}[1d])) or on () vector(1)) * on ()
          group_left () max(bootgauge:replicas:threshold{namespace=""}))) * on (namespace) group_left
          (expected) count_values by (namespace) ("expected", round((max by (namespace)
          (bootgauge:replicas:threshold{namespace!=""}) or (group by (namespace)
          (last_over_time(bootgauge_build_info{job!="bootgauge-demo"}[1d])) or on () vector(1)) * on ()
          group_left () max(bootgauge:replicas:threshold{namespace=""})))) * on () group_left (url) (topk(1,
          group by (url) (bootgauge:grafana:info)) or on () vector(1))
        for: 5m
        labels:
          severity: critical
          expected: ""
          url: ""
        annotations:
          summary: '{{ printf "%.0f" $value }} of {{ $labels.expected }} bootgauge replicas are reporting.'
          dashboard_url: "{{ $labels.url }}/d/bootgauge-health?to=now&from=now-24h{{ with $labels.project
            }}&var-project={{ urlquery . }}{{ end }}{{ with $labels.user }}&var-user={{ urlquery . }}{{ end
            }}{{ with $labels.agent }}&var-agent={{ urlquery . }}{{ end }}{{ with $labels.entrypoint
            }}&var-entrypoint={{ urlquery . }}{{ end }}{{ with $labels.model }}&var-model={{ urlquery . }}{{
            end }}"
          runbook_url: "{{ $labels.url }}/d/bootgauge-alerts?viewPanel=112"
      - alert: BootgaugeFailing
        expr: (sum by (namespace, job, instance, reason) (increase(bootgauge_errors_total[15m])) >=
          scalar(max(bootgauge:failures:threshold))) * on () group_left (url) (topk(1, group by (url)
          (bootgauge:grafana:info)) or on () vector(1))
        labels:
          severity: warning
          url: ""
        annotations:
          summary: 'bootgauge {{ $labels.instance }} had {{ printf "%.0f" $value }} errors in 15 minutes: {{
            $labels.reason }}.'
          dashboard_url: "{{ $labels.url }}/d/bootgauge-health?to=now&from=now-24h{{ with $labels.project
            }}&var-project={{ urlquery . }}{{ end }}{{ with $labels.user }}&var-user={{ urlquery . }}{{ end
            }}{{ with $labels.agent }}&var-agent={{ urlquery . }}{{ end }}{{ with $labels.entrypoint
            }}&var-entrypoint={{ urlquery . }}{{ end }}{{ with $labels.model }}&var-model={{ urlquery . }}{{
            end }}"
          runbook_url: "{{ $labels.url }}/d/bootgauge-alerts?viewPanel=113"
      - alert: BootgaugeDropping
        expr: (sum by (namespace, job, instance, reason) (increase(bootgauge_dropped_total[15m])) >=
          scalar(max(bootgauge:failures:threshold))) * on () group_left (url) (topk(1, group by (url)
          (bootgauge:grafana:info)) or on () vector(1))
        labels:
          severity: warning
          url: ""
        annotations:
          summary: 'bootgauge {{ $labels.instance }} forwarded {{ printf "%.0f" $value }} requests in 15 minutes without
            analysing them: {{ $labels.reason }}.'
          dashboard_url: "{{ $labels.url }}/d/bootgauge-health?to=now&from=now-24h{{ with $labels.project
            }}&var-project={{ urlquery . }}{{ end }}{{ with $labels.user }}&var-user={{ urlquery . }}{{ end
            }}{{ with $labels.agent }}&var-agent={{ urlquery . }}{{ end }}{{ with $labels.entrypoint
            }}&var-entrypoint={{ urlquery . }}{{ end }}{{ with $labels.model }}&var-model={{ urlquery . }}{{
            end }}"
          runbook_url: "{{ $labels.url }}/d/bootgauge-alerts?viewPanel=114"
      - alert: BootgaugeExportFailing
        expr: (sum by (namespace, job, instance, reason) (increase(bootgauge_exports_total{result="failure"}[15m])) >=
          scalar(max(bootgauge:failures:threshold))) * on () group_left (url) (topk(1, group by (url)
          (bootgauge:grafana:info)) or on () vector(1))
        labels:
          severity: warning
          url: ""
        annotations:
          summary: bootgauge {{ $labels.instance }} had {{ printf "%.0f" $value }} OTLP exports fail in 15 minutes.
          dashboard_url: "{{ $labels.url }}/d/bootgauge-health?to=now&from=now-24h{{ with $labels.project
            }}&var-project={{ urlquery . }}{{ end }}{{ with $labels.user }}&var-user={{ urlquery . }}{{ end
            }}{{ with $labels.agent }}&var-agent={{ urlquery . }}{{ end }}{{ with $labels.entrypoint
            }}&var-entrypoint={{ urlquery . }}{{ end }}{{ with $labels.model }}&var-model={{ urlquery . }}{{
            end }}"
          runbook_url: "{{ $labels.url }}/d/bootgauge-alerts?viewPanel=115"
      - alert: BootgaugeEvicting
        expr: (sum by (namespace, job, instance) (last_over_time(bootgauge_evicted_profiles_total{reason="cap"}[4d]))
          > 0) * on () group_left (url) (topk(1, group by (url) (bootgauge:grafana:info)) or on () vector(1))
        labels:
          severity: warning
          url: ""
        annotations:
          summary: 'bootgauge {{ $labels.instance }} has evicted {{ printf "%.0f" $value }} profiles since it started:
            there are more than --max-profiles.'
          dashboard_url: "{{ $labels.url }}/d/bootgauge-health?to=now&from=now-24h{{ with $labels.project
            }}&var-project={{ urlquery . }}{{ end }}{{ with $labels.user }}&var-user={{ urlquery . }}{{ end
            }}{{ with $labels.agent }}&var-agent={{ urlquery . }}{{ end }}{{ with $labels.entrypoint
            }}&var-entrypoint={{ urlquery . }}{{ end }}{{ with $labels.model }}&var-model={{ urlquery . }}{{
            end }}"
          runbook_url: "{{ $labels.url }}/d/bootgauge-alerts?viewPanel=116"
  - name: bootgauge-sampled
    interval: 15m
    rules:
      - record: profile:claude_boot_qwen_tokens:sampled
        expr: profile:claude_boot_qwen_tokens:newest
      - record: profile:claude_boot_calibration_ratio:sampled
        expr: profile:claude_boot_calibration_ratio:newest
      - record: profile:claude_boot_calibration_ratio:usual
        expr: quantile_over_time(0.5, profile:claude_boot_calibration_ratio:sampled[7d] offset 6h)
      - record: setup:claude_boot_qwen_tokens:earlier
        expr: quantile_over_time(0.5, setup:claude_boot_qwen_tokens:kept[14d] offset 14d)
        labels:
          period: about three weeks
      - record: profile:claude_boot_qwen_tokens:creep
        expr: (max by (namespace, project, user, agent, entrypoint, model) (sum by (namespace, project, user, agent,
          entrypoint, model) ((profile:claude_boot_qwen_tokens:parts{part!="whole"} - ignoring (model)
          group_left () (max without (period) (setup:claude_boot_qwen_tokens:earlier{period="about three
          weeks"}) and ((quantile_over_time(0.5, setup:claude_boot_qwen_tokens:kept[7d] offset 7d) - max
          without (period) (setup:claude_boot_qwen_tokens:earlier{period="about three weeks"})) / (max without
          (model) (profile:claude_boot_qwen_tokens:parts and on (namespace, project, user, agent, entrypoint,
          model) (profile:claude_boot_timestamp_seconds:max >= on (namespace, project, user, agent,
          entrypoint) group_left () max by (namespace, project, user, agent, entrypoint)
          (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d])))) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="about three weeks"})) > 0.1 < 0.9) and
          (((min_over_time(setup:claude_boot_qwen_tokens:kept[7d] offset 7d) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="about three weeks"})) / (max without (model)
          (profile:claude_boot_qwen_tokens:parts and on (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_timestamp_seconds:max >= on (namespace, project, user, agent, entrypoint)
          group_left () max by (namespace, project, user, agent, entrypoint)
          (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d])))) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="about three weeks"})) > 0.1 < 0.9) or
          ((max_over_time(setup:claude_boot_qwen_tokens:kept[7d] offset 7d) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="about three weeks"})) / (max without (model)
          (profile:claude_boot_qwen_tokens:parts and on (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_timestamp_seconds:max >= on (namespace, project, user, agent, entrypoint)
          group_left () max by (namespace, project, user, agent, entrypoint)
          (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d])))) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="about three weeks"})) > 0.1 < 0.9)) unless
          count_over_time(setup:claude_boot_qwen_tokens:peak[28d]) > 3))) or
          (profile:claude_boot_qwen_tokens:parts{part="whole"} - ignoring (model) group_left () (max without
          (period) (setup:claude_boot_qwen_tokens:earlier{period="about three weeks"}) and
          ((quantile_over_time(0.5, setup:claude_boot_qwen_tokens:kept[7d] offset 7d) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="about three weeks"})) / (max without (model)
          (profile:claude_boot_qwen_tokens:parts and on (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_timestamp_seconds:max >= on (namespace, project, user, agent, entrypoint)
          group_left () max by (namespace, project, user, agent, entrypoint)
          (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d])))) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="about three weeks"})) > 0.1 < 0.9) and
          (((min_over_time(setup:claude_boot_qwen_tokens:kept[7d] offset 7d) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="about three weeks"})) / (max without (model)
          (profile:claude_boot_qwen_tokens:parts and on (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_timestamp_seconds:max >= on (namespace, project, user, agent, entrypoint)
          group_left () max by (namespace, project, user, agent, entrypoint)
          (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d])))) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="about three weeks"})) > 0.1 < 0.9) or
          ((max_over_time(setup:claude_boot_qwen_tokens:kept[7d] offset 7d) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="about three weeks"})) / (max without (model)
          (profile:claude_boot_qwen_tokens:parts and on (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_timestamp_seconds:max >= on (namespace, project, user, agent, entrypoint)
          group_left () max by (namespace, project, user, agent, entrypoint)
          (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d])))) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="about three weeks"})) > 0.1 < 0.9)) unless
          count_over_time(setup:claude_boot_qwen_tokens:peak[28d]) > 3))) or on (namespace, project, user,
          agent, entrypoint, model) 0 * profile:claude_boot_qwen_tokens:newest)
        labels:
          period: about three weeks
      - record: setup:claude_boot_qwen_tokens:earlier
        expr: quantile_over_time(0.5, setup:claude_boot_qwen_tokens:kept[60d] offset 30d)
        labels:
          period: a month or two
      - record: profile:claude_boot_qwen_tokens:creep
        expr: (max by (namespace, project, user, agent, entrypoint, model) (sum by (namespace, project, user, agent,
          entrypoint, model) ((profile:claude_boot_qwen_tokens:parts{part!="whole"} - ignoring (model)
          group_left () (max without (period) (setup:claude_boot_qwen_tokens:earlier{period="a month or two"})
          and ((quantile_over_time(0.5, setup:claude_boot_qwen_tokens:kept[15d] offset 15d) - max without
          (period) (setup:claude_boot_qwen_tokens:earlier{period="a month or two"})) / (max without (model)
          (profile:claude_boot_qwen_tokens:parts and on (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_timestamp_seconds:max >= on (namespace, project, user, agent, entrypoint)
          group_left () max by (namespace, project, user, agent, entrypoint)
          (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d])))) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="a month or two"})) > 0.1 < 0.9) and
          (((min_over_time(setup:claude_boot_qwen_tokens:kept[15d] offset 15d) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="a month or two"})) / (max without (model)
          (profile:claude_boot_qwen_tokens:parts and on (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_timestamp_seconds:max >= on (namespace, project, user, agent, entrypoint)
          group_left () max by (namespace, project, user, agent, entrypoint)
          (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d])))) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="a month or two"})) > 0.1 < 0.9) or
          ((max_over_time(setup:claude_boot_qwen_tokens:kept[15d] offset 15d) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="a month or two"})) / (max without (model)
          (profile:claude_boot_qwen_tokens:parts and on (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_timestamp_seconds:max >= on (namespace, project, user, agent, entrypoint)
          group_left () max by (namespace, project, user, agent, entrypoint)
          (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d])))) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="a month or two"})) > 0.1 < 0.9)) unless
          count_over_time(setup:claude_boot_qwen_tokens:peak[28d]) > 3))) or
          (profile:claude_boot_qwen_tokens:parts{part="whole"} - ignoring (model) group_left () (max without
          (period) (setup:claude_boot_qwen_tokens:earlier{period="a month or two"}) and
          ((quantile_over_time(0.5, setup:claude_boot_qwen_tokens:kept[15d] offset 15d) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="a month or two"})) / (max without (model)
          (profile:claude_boot_qwen_tokens:parts and on (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_timestamp_seconds:max >= on (namespace, project, user, agent, entrypoint)
          group_left () max by (namespace, project, user, agent, entrypoint)
          (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d])))) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="a month or two"})) > 0.1 < 0.9) and
          (((min_over_time(setup:claude_boot_qwen_tokens:kept[15d] offset 15d) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="a month or two"})) / (max without (model)
          (profile:claude_boot_qwen_tokens:parts and on (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_timestamp_seconds:max >= on (namespace, project, user, agent, entrypoint)
          group_left () max by (namespace, project, user, agent, entrypoint)
          (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d])))) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="a month or two"})) > 0.1 < 0.9) or
          ((max_over_time(setup:claude_boot_qwen_tokens:kept[15d] offset 15d) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="a month or two"})) / (max without (model)
          (profile:claude_boot_qwen_tokens:parts and on (namespace, project, user, agent, entrypoint, model)
          (profile:claude_boot_timestamp_seconds:max >= on (namespace, project, user, agent, entrypoint)
          group_left () max by (namespace, project, user, agent, entrypoint)
          (last_over_time(profile:claude_boot_timestamp_seconds:kept[14d])))) - max without (period)
          (setup:claude_boot_qwen_tokens:earlier{period="a month or two"})) > 0.1 < 0.9)) unless
          count_over_time(setup:claude_boot_qwen_tokens:peak[28d]) > 3))) or on (namespace, project, user,
          agent, entrypoint, model) 0 * profile:claude_boot_qwen_tokens:newest)
        labels:
          period: a month or two
      - record: profile:claude_boot_qwen_tokens:crept
        expr: (profile:claude_boot_qwen_tokens:creep) unless (profile:claude_boot_qwen_tokens:creep) ==
          last_over_time(profile:claude_boot_qwen_tokens:crept[6h])
