#!/bin/sh
# Runs the gateway, and drains it at SIGTERM. Usage: start.sh plain|tls|mtls [Envoy's own flags]
# The next line mends a copy with CRLF line ends. Its last sign hides its own CR in a comment.
case ${MENDED:-} in '') MENDED=1 exec sh -c "$(tr -d '\r' <"$0")" "$0" "$@" ;; esac #
set -eu
cd "$(dirname "$0")"

# Envoy's configuration has no includes and no conditions, so the three forms are joined here,
# and the routes and clusters are written only once.
case "${1:-}" in
plain) config=$(cat envoy.yaml) ;;
tls) config=$(cat tls.yaml && sed '1,/^# ---/d' envoy.yaml) ;;
mtls) config=$(cat tls.yaml mtls.yaml && sed '1,/^# ---/d' envoy.yaml) ;;
*) echo "start.sh: the mode must be plain, tls or mtls, not '${1:-}'" >&2 && exit 2 ;;
esac
shift

# Usage: admin METHOD PATH. Envoy's image has bash, and no HTTP client.
admin() {
    socket=$(sed -n 's|.*&admin {address: \(.*\), port_value: \([0-9]*\)}.*|\1/\2|p' envoy.yaml)
    bash -c 'exec 3<>"/dev/tcp/$0" &&
        printf "%s %s HTTP/1.1\r\nhost: admin\r\ncontent-length: 0\r\nconnection: close\r\n\r\n" "$@" >&3 &&
        cat <&3' "$socket" "$@" 2>/dev/null
}

has_calls() {
    admin GET '/stats?filter=^http.gateway.downstream_(rq_active|cx_tx_bytes_buffered)$' |
        grep -q '^http.*: [1-9]'
}

# Envoy itself would drop its calls at once. A second signal lets it.
drain() {
    trap 'kill "$envoy"' TERM INT
    # From here /ready fails, and each answer tells its client to close the connection.
    if admin POST /healthcheck/fail >/dev/null; then
        sleep 2
        admin POST '/drain_listeners?inboundonly' >/dev/null || true
        while has_calls; do sleep 0.2; done
    fi
    kill "$envoy" 2>/dev/null || true
    wait "$envoy"
    exit 0
}

# Where it can be arranged, Envoy ends with this script even if that is killed.
tied=$(setpriv --pdeathsig KILL echo setpriv --pdeathsig KILL 2>/dev/null) || tied=
# One worker is plenty, and sees every call when it looks for the least busy replica.
$tied envoy --config-yaml "$config" --concurrency 1 --disable-hot-restart --log-level warn \
    --file-flush-interval-msec 1000 "$@" &
envoy=$!
trap drain TERM INT
wait "$envoy"
