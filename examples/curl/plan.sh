#!/bin/sh
# Plans a plant in two calls, and prints the plan. Usage: plan.sh PLANT.json CELLS [GATEWAY]
set -eu
plant=$1 cells=$2 gateway=${3:-http://127.0.0.1:8080}

call() {
    curl --silent --show-error --fail-with-body "$gateway/cellplan.v1.$1" \
        --header "content-type: application/json" \
        --header "authorization: Bearer ${CELLPLAN_TOKEN:-none}" --data-binary @-
}

answer=$(printf '{"plant": %s, "options": {"cells": %s}}' "$(cat "$plant")" "$cells" |
    call ClusteringService/FormFamilies) || { printf '%s\n' "$answer" >&2; exit 1; }

# The answer is {"families": ...}. With the plant put in after its brace, it is the next request.
printf '{"plant": %s, %s' "$(cat "$plant")" "${answer#?}" | call AssignmentService/Assign
