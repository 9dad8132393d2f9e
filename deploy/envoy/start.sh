#!/bin/sh
# Starts the gateway. Usage: start.sh plain|tls|mtls [Envoy's own flags]
#
# Envoy's configuration has no includes and no conditions, so the three forms are joined here,
# and the routes and clusters are written only once.
set -eu
cd "$(dirname "$0")"

case "${1:-}" in
plain) config=$(cat envoy.yaml) ;;
tls) config=$(cat tls.yaml && sed '1,/^# ---/d' envoy.yaml) ;;
mtls) config=$(cat tls.yaml mtls.yaml && sed '1,/^# ---/d' envoy.yaml) ;;
*) echo "start.sh: the mode must be plain, tls or mtls, not '${1:-}'" >&2 && exit 2 ;;
esac
shift

# One worker is plenty, and sees every call when it looks for the least busy replica.
exec envoy --config-yaml "$config" --concurrency 1 --disable-hot-restart --log-level warn \
    --file-flush-interval-msec 1000 "$@"
