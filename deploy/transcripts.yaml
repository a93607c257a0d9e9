# Has compose's bootgauge follow your Claude Code transcripts. See docs/stack.md#transcripts.
services:
  bootgauge:
    environment:
      BOOTGAUGE_TRANSCRIPTS: /claude/projects
    # Not all of ~/.claude, which can hold your login.
    volumes:
      - type: bind
        source: ${CLAUDE_CONFIG_DIR:-~/.claude}/projects
        target: /claude/projects
        read_only: true
        bind: { create_host_path: false }
      # Only its userID is read, which makes you the same user as by the proxy.
      - type: bind
        source: ${CLAUDE_CONFIG_DIR:-~}/.claude.json
        target: /claude/.claude.json
        read_only: true
        bind: { create_host_path: false }
    depends_on:
      own-history: { condition: service_completed_successfully }

  # Only you can read your transcripts, so bootgauge runs as you. This makes its history yours too.
  own-history:
    build:
      context: .
      dockerfile: deploy/Dockerfile
    user: '0:0'
    entrypoint: [chown, -R, '${HOST_USER:?set it in .env to your uid:gid}', /data]
    cap_drop: [ALL]
    cap_add: [CHOWN, DAC_OVERRIDE]
    network_mode: none
    read_only: true
    volumes: ['history:/data']
