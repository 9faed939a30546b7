#!/bin/sh
# Packs the store that SEQUENCER_STORE names, files or PostgreSQL, into FOLDER/forms-TIME.tar.gz. The server can go on
# running. The archive holds a data folder. Goes in /opt/forms/, beside node_modules.
set -eu
umask 077

keep_days=14
backups=${1:?Name the folder for the backups, as in: backup.sh /var/backups/forms}
: "${SEQUENCER_STORE:?Set it to the data folder or the address of the database.}"
name=forms-$(date -u +%Y-%m-%dT%H%M%SZ)

work=$(mktemp -d "$backups/unfinished.XXXXXX")
trap 'rm -rf "$work"' EXIT
trap 'exit 1' HUP INT TERM

# Unlike tar or cp, this copies each draft together with its uploads, and tells if one went missing meanwhile.
copy() {
  "$(dirname "$0")/node_modules/.bin/koa-sequencer" migrate --to "$work/data"
}

pack() {
  tar -czf "$work/archive" -C "$work/data" .
  sync "$work/archive"
  mv "$work/archive" "$backups/$1.tar.gz"
  echo "Wrote $backups/$1.tar.gz"
}

# Each further run copies only what changed or moved during the one before.
copy || true
if ! { copy || copy; }; then
  if [ -d "$work/data" ]; then pack "$name-incomplete"; fi
  echo "Not everything was copied, so no older backup was deleted." >&2
  exit 1
fi

pack "$name"
find "$backups" -maxdepth 1 -name 'forms-*.tar.gz' -mtime "+$((keep_days - 1))" -delete
# What a power cut left.
find "$backups" -maxdepth 1 -name 'unfinished.*' -mtime +0 -exec rm -rf {} +
