#!/usr/bin/env bash
# wine.sh PREFIX PROGRAM [ARGUMENTS]: run a Windows program in a prefix, making that first.
# It needs a display, and the C runtime that the Windows build has fetched into build/wine.
set -euo pipefail
export WINEPREFIX=$1 WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe="
shift
# A prefix that was made before 32-bit Wine was installed does not start after it.
loaders=$(ls /usr/lib/wine 2>/dev/null || true)
if [ -e "$WINEPREFIX/ready" ] && [ "$(cat "$WINEPREFIX/ready")" != "$loaders" ]; then
  rm -rf "$WINEPREFIX"
fi
if [ ! -e "$WINEPREFIX/ready" ]; then
  wine wineboot --init 2>&1 | cat
  wine winecfg -v win10 2>&1 | cat
  wineserver --wait
  cp "$(dirname "$0")/../../build/wine/ucrtbase.dll" "$WINEPREFIX/drive_c/windows/system32/"
  echo "$loaders" >"$WINEPREFIX/ready"
fi
export WINEDLLOVERRIDES="$WINEDLLOVERRIDES;ucrtbase=n,b"
# Python does not start under Wine if its streams are files.
true | wine "$@" 2>&1 | cat
