#!/bin/sh
# Builds OUTDIR/goodfaith.zip, which WordPress installs. Needs zip.
set -eu
[ $# -eq 1 ] || { echo "usage: $0 OUTDIR" >&2; exit 2; }

mkdir -p "$1"
archive="$(cd "$1" && pwd)/goodfaith.zip"
cd "$(dirname "$0")"

# zip adds to an archive that exists, which would keep deleted files.
rm -f "$archive"
zip -q -r -X "$archive" goodfaith
echo "built $archive"
