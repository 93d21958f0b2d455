#!/bin/sh
# Writes .env for docker-compose.yml: .env.example, with a random secret in each blank. It needs no Node.
set -eu
root=$(dirname "$0")/..
target=${1:-$root/.env}

if [ -e "$target" ]; then
  echo "$target exists and is left as it is: the volumes may depend on its secrets." >&2
  exit 0
fi

umask 077
while IFS= read -r line; do
  case $line in
    [A-Z]*=) printf '%s%s\n' "$line" "$(od -An -N24 -tx1 /dev/urandom | tr -d ' \n')" ;;
    *) printf '%s\n' "$line" ;;
  esac
done <"$root/.env.example" >"$target"
echo "Wrote $target" >&2
