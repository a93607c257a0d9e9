#!/usr/bin/env bash
# Builds the stack's real programs from their Go modules, and installs package.json, each only once.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
cache=${XDG_CACHE_HOME:-$HOME/.cache}/bootgauge-tools/stack
mkdir -p "$cache/bin"

export CGO_ENABLED=0 GOWORK=off GOGC=400
# Optimisation and debug data are much of the build time, and a test needs neither.
compile() { go build -trimpath -buildvcs=false -gcflags='all=-N -l -dwarf=false' -ldflags='-s -w' "$@"; }

# `go install` refuses a module with replace directives, so build in a copy, with its own go.sum.
copy_module() {
  go mod download "$1"
  cp -R "$(go list -m -f '{{.Dir}}' "$1")/." .
  chmod -R u+w .
}

prometheus() {
  copy_module "github.com/prometheus/prometheus@$1"
  # The tags leave out the cloud providers' SDKs, which only service discovery needs.
  compile -tags remove_all_sd,enable_dns_sd -o "$out/" ./cmd/prometheus ./cmd/promtool
}

alertmanager() {
  copy_module "github.com/prometheus/alertmanager@$1"
  # The module has the web page's sources but not its build, which the program embeds.
  mkdir -p ui/app/dist && touch ui/app/dist/index.html
  compile -o "$out/" ./cmd/alertmanager
}

collector() {
  go run "go.opentelemetry.io/collector/cmd/builder@$1" --skip-compilation --config "$here/collector-builder.yaml"
  compile -o "$out/otelcol" .
}

compose() {
  copy_module "github.com/docker/compose/v5@$1"
  compile -o "$out/docker-compose" ./cmd
}

kustomize() {
  copy_module "sigs.k8s.io/kustomize/kustomize/v5@$1"
  compile -o "$out/kustomize" .
}

helm() {
  copy_module "helm.sh/helm/v4@$1"
  compile -o "$out/helm" ./cmd/helm
}

# once TOOL VERSION [FILE]: a change to the version, or to the file, builds the tool again.
once() {
  out=$cache/$1-$2${3:+-$(cksum <"$3" | cut -d' ' -f1)}
  if [ ! -e "$out/.built" ]; then
    command -v go >/dev/null || { echo "building $1 needs Go 1.26 or later on the PATH" >&2; exit 1; }
    echo "building $1 $2" >&2
    SECONDS=0
    rm -rf "$out" && mkdir -p "$out/source"
    (cd "$out/source" && "$1" "$2") >&2
    rm -rf "$out/source" && touch "$out/.built"
    echo "built $1 in $SECONDS s" >&2
  fi
  ln -sf "$out"/* "$cache/bin/"
}

once prometheus v0.313.4
once collector v0.165.0 "$here/collector-builder.yaml"
once alertmanager v0.33.1
once kustomize v5.8.2
once compose v5.6.0
once helm v4.3.2

if ! cmp -s "$here/package-lock.json" "$cache/packages/.installed"; then
  mkdir -p "$cache/packages"
  cp "$here"/package*.json "$cache/packages/"
  (cd "$cache/packages" && npm ci --ignore-scripts --no-audit --no-fund && cp package-lock.json .installed) >&2
fi
