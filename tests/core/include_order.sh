#!/bin/bash
# Each folder of core/src may include only those above it in the table of docs/architecture.md.
set -euo pipefail
root=$1
declare -A rank=()
while read -r folder; do
  rank[$folder]=${#rank[@]}
done < <(sed -nE 's/^\| `([a-z]+)\/` \|.*/\1/p' "$root/docs/architecture.md")

cd "$root/core/src"
status=0
for folder in */; do
  if [[ -z ${rank[${folder%/}]+listed} ]]; then
    echo "core/src/$folder needs a row in the table of docs/architecture.md"
    exit 1
  fi
done
while IFS=':"' read -r file line _ header _; do
  if [[ $header != affray/* ]] && ((${rank[${header%%/*}]:-999} > ${rank[${file%%/*}]})); then
    echo "core/src/$file:$line includes $header, which is not above it in the table of docs/architecture.md"
    status=1
  fi
done < <(grep -rnE '^#include ".*/' -- */)
exit $status
