route:
  receiver: team
  # One cause reaches many projects and people. The first alert goes out at once, and those that follow it
  # share a message each hour.
  group_by: [alertname, namespace]
  group_wait: 15s
  group_interval: 1h
  # Longer than a long weekend. Alertmanager forgets what it has sent after 120h (--data.retention).
  repeat_interval: 120h
  routes:
    - matchers: ['alertname = BootClientReleaseGrew']
      group_by: [alertname, namespace, client_version]
    - matchers: ['alertname = BootgaugeGone']
      group_interval: 5m
      repeat_interval: 24h
    # These stand for days, and a client release can start them for everyone.
    - matchers:
        - 'alertname =~ BootContextOverBudget|BootContextFillsWindow|BootContextCreeping|BootLayoutUnrecognised|BootCalibrationDrift|BootEstimateOff'
      group_interval: 4h

# The growth alert already names the component.
inhibit_rules:
  - source_matchers: ['alertname = BootContextGrew']
    target_matchers: ['alertname = BootContextNewComponent']
    equal: [namespace, project, user, agent, entrypoint]

# Alerts go nowhere until you uncomment a block, and put its URL in the file that it names.
# The Slack text lists up to ten alerts that began in the last five hours, and counts all.
receivers:
  - name: team
    # webhook_configs:
    #   - url_file: /etc/alertmanager/secrets/webhook-url
    # slack_configs:
    #   - api_url_file: /etc/alertmanager/secrets/slack-url
    #     title: '{{ .CommonLabels.alertname }}'
    #     text: |-
    #       {{ $listed := "" }}{{ $few := le (len .Alerts.Firing) 3 -}}
    #       {{ range .Alerts.Firing }}{{ if and (lt (len $listed) 10) (or $few (lt (since .StartsAt).Hours 5.0)) -}}
    #       {{ $listed = print $listed "." -}}
    #       {{ .Annotations.summary | reReplaceAll "&" "&amp;" | reReplaceAll "<" "&lt;" | reReplaceAll ">" "&gt;" }}
    #       <{{ .Annotations.dashboard_url }}|Dashboard> <{{ .Annotations.runbook_url }}|Runbook>
    #       {{ end }}{{ end -}}
    #       {{ if lt (len $listed) (len .Alerts.Firing) }}<{{ .ExternalURL }}|{{ len .Alerts.Firing }} are firing>{{ end }}
