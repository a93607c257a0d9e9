apiVersion: v2
name: bootgauge
description: Measures what Claude Code's boot context costs, as a proxy for a team
type: application
version: 0.2.0
appVersion: 0.2.0
kubeVersion: '>=1.25.0-0'
keywords: [claude-code, opentelemetry, prometheus, cost]
