#!/usr/bin/env bash
# wine.sh PREFIX PROGRAM [ARGUMENTS]: run a Windows program in a prefix, making that first.
# It needs a display, and the C runtime that the Windows build has fetched into build/wine.
set -euo pipefail
export WINEPREFIX=$1 WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml,winemenubuilder.exe="
shift
if [ ! -e "$WINEPREFIX/ready" ]; then
  wine wineboot --init 2>&1 | cat
  wine winecfg -v win10 2>&1 | cat
  wineserver --wait
  cp "$(dirname "$0")/../../build/wine/ucrtbase.dll" "$WINEPREFIX/drive_c/windows/system32/"
  touch "$WINEPREFIX/ready"
fi
export WINEDLLOVERRIDES="$WINEDLLOVERRIDES;ucrtbase=n,b"
# Python does not start under Wine if its streams are files.
true | wine "$@" 2>&1 | cat
