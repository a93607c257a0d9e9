# From the repository's root: docker build -f deploy/Dockerfile -t bootgauge .
FROM node:24.22.3-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig.json ./
COPY scripts scripts
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts --no-audit --no-fund

FROM node:24.22.3-bookworm-slim
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json LICENSE THIRD-PARTY-NOTICES.md ./
COPY config config
RUN mkdir bin && ln -s ../dist/cli/main.js bin/bootgauge
ENV PATH=/app/bin:$PATH

# The history and the reports. A new volume takes its owner from this folder.
WORKDIR /data
RUN chown 1000:1000 .
# The image's `node` user, by number so that Kubernetes can tell that it is not root.
USER 1000:1000

ENV NODE_ENV=production BOOTGAUGE_HOST=0.0.0.0 BOOTGAUGE_METRICS_HOST=0.0.0.0 BOOTGAUGE_DATA_DIR=/data
EXPOSE 8788 9464
HEALTHCHECK --interval=15s --timeout=5s --start-period=60s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.BOOTGAUGE_METRICS_PORT ?? 9464}/readyz`).then((reply) => process.exit(reply.ok ? 0 : 1))"]
ENTRYPOINT ["node", "/app/dist/cli/main.js"]
CMD ["serve"]
