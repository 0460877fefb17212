#!/usr/bin/env bash
# prove.sh windows|deb: take the installer in dist/ through a user's whole life with it.
# Screenshots and the PDF are left in build/proof-*/ to be looked at. On Debian, as root; `deb`
# really installs the package on this computer, and removes it again. The upgrade is from the last
# release, which is built in build/earlier if it is not there.
set -euo pipefail
kind=${1:?Give windows or deb}
root=$(cd "$(dirname "$0")/.." && pwd)
last_release=2cd01f8
if [ -z "${PROOF_DISPLAY:-}" ]; then
  apt-get install -qq --yes --no-install-recommends xvfb xauth xdotool openbox imagemagick postgresql >/dev/null
  if [ "$kind" = windows ] && ! dpkg --status wine32:i386 >/dev/null 2>&1; then
    dpkg --add-architecture i386 && apt-get update -qq
    apt-get install -qq --yes --no-install-recommends wine32:i386 >/dev/null
  fi
  if [[ $(git -C "$root/build/earlier" rev-parse HEAD 2>/dev/null) != "$last_release"* ]]; then
    rm -rf "$root/build/earlier"
    git clone --quiet --no-checkout "$root" "$root/build/earlier"
    git -C "$root/build/earlier" checkout --quiet "$last_release"
  fi
  if ! ls "$root"/build/earlier/dist/*."${kind/windows/exe}" >/dev/null 2>&1; then
    python3 "$root/build/earlier/packaging/launch.py" build "${kind/deb/linux}"
  fi
  PROOF_DISPLAY=1 exec xvfb-run --auto-servernum --server-args="-screen 0 1366x768x24" bash "$0" "$@"
fi
work=$root/build/proof-$kind
rm -rf "$work" && mkdir -p "$work/home" && cd "$work"
unset ASPLAN_HOME ASPLAN_LANGUAGE QT_QPA_PLATFORM
source "$root/packaging/plant.sh"
openbox >/dev/null 2>&1 &
trap "stop_server; kill $!" EXIT

step() { echo "== $1"; }
fail() { echo "FAILED: $1" >&2; exit 1; }
within() { for _ in $(seq "$1"); do "${@:2}" && return; sleep 1; done; fail "${*:2}"; }
absent() { [ ! -e "$1" ]; }
has_window() { xdotool search --onlyvisible --name "$1" >/dev/null; }
no_window() { ! has_window "$1"; }
# Not grep -q, which would end the pipe early and so fail it.
holds() { grep "$1" >/dev/null; }
has_lot() { asplan lots --json | holds "\"lot\": \"${1:-P-1}\", \"decision\": \"accept\""; }
enter() { for text in "$@"; do xdotool type --delay 20 "$text" && xdotool key Return; done; }
open_window() { double_click "$1" >>window.log 2>&1 & within 90 has_window "ring.asplan" && sleep 8; }
close_window() { xdotool key ctrl+q && within 30 no_window "ring.asplan" && sleep 3; }
is_in_plant() { [ "$(sql "SELECT status FROM asplan.lot_verdicts WHERE lot = '$1'")" = "$2" ]; }
plant_version() { sql "SELECT version FROM asplan.version"; }
fingerprints() { sha256sum ring.asplan "$data"/{records.sqlite,settings.ini,bench.json,station.json}; }
mapfile -t readings <"$root/resources/examples/simulated-lot-accept.txt"

if [ "$kind" = windows ]; then
  setup() { ls "$from"/dist/ASPlan-*-Setup.exe | tail -n 1; }
  in_wine() { bash "$root/packaging/windows/wine.sh" "$work/prefix" "$@"; }
  profile=$work/prefix/drive_c/users/$(id -un)
  program=$profile/AppData/Local/Programs/ASPlan
  data=$profile/AppData/Local/ASPlan
  asplan() { in_wine "$program/asplan.exe" "$@"; }
  install() { in_wine "$(setup)" /S "$@"; }
  uninstall() { in_wine "$program/Uninstall.exe" /S "$@"; }
  double_click() { in_wine start "$1"; }
  is_registered() {
    [ -e "$profile/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/ASPlan.lnk" ] &&
      in_wine reg query 'HKCU\Software\Classes\.asplan' | holds ASPlan.Plan
  }
  # Windows shows a user's file types among the machine's. Wine does not, so copy them there.
  merge_file_types() {
    for key in .asplan ASPlan.Plan; do
      in_wine reg copy "HKCU\\Software\\Classes\\$key" "HKLM\\Software\\Classes\\$key" /s /f
    done
  }
else
  program=/opt/asplan
  data=$work/home/.local/share/ASPlan
  bare() {
    env -i PATH=/nonexistent HOME="$work/home" DISPLAY="$DISPLAY" XAUTHORITY="$XAUTHORITY" \
      PGPASSWORD="$PGPASSWORD" ${ASPLAN_HOME:+"ASPLAN_HOME=$ASPLAN_HOME"} \
      ${ASPLAN_LANGUAGE:+"ASPLAN_LANGUAGE=$ASPLAN_LANGUAGE"} "$@"
  }
  asplan() { bare /usr/bin/asplan "$@"; }
  install() { apt-get install -qq --yes --reinstall --allow-downgrades "$(ls "$from"/dist/asplan_*.deb | tail -n 1)" >/dev/null; }
  uninstall() { dpkg --purge asplan >/dev/null; }
  double_click() { bare /usr/bin/asplan-gui "$1"; }
  is_registered() { [ -e /usr/share/applications/asplan.desktop ] && grep -q asplan /usr/share/mime/globs2; }
  merge_file_types() { :; }
fi

step "Install the last release, record lots, leave one open and choose a theme"
from=$root/build/earlier install
asplan --version
asplan design double --aql 2% --rql 10% --usl 74.030 --part "Piston ring" --unit mm -o ring.asplan
cp "$root/resources/examples/simulated-lot-reject.txt" reject.txt
asplan decide ring.asplan reject.txt --record --lot P-0 --inspector Ann --supplier North >/dev/null
merge_file_types
open_window ring.asplan
xdotool key alt+v && sleep 1 && xdotool key t && sleep 1 && xdotool key d && sleep 2
enter P-1 "Inspector 7" "${readings[@]}"
within 30 has_lot
xdotool key ctrl+l && sleep 2
enter P-2 "${readings[@]:0:9}"
sleep 2 && import -window root earlier.png
close_window
# A habit that changes nothing for a part with one characteristic.
sed -i 's/"by_check":false/"by_check":true/' "$data/bench.json"

step "Make a plant with it, join that, publish the plan and sync"
start_server
asplan plant init "$(plant_url admin)"
sql "CREATE USER bench PASSWORD '$PGPASSWORD' IN ROLE asplan_station"
asplan plant join "$(plant_url bench)"
asplan plant publish ring.asplan --by Ann
asplan sync
is_in_plant P-0 reject && is_in_plant P-2 open || fail "the last release did not send its lots"
earlier_plant=$(plant_version)
cp "$data"/{bench,station}.json .
asplan lots --json >lots-before.json
grep -E '^(theme|recent_plans|geometry)=' "$data/settings.ini" >settings-before.txt
[ "$(wc -l <settings-before.txt)" = 3 ] || fail "the last release did not keep its settings"
kept=$(fingerprints)

step "Install this release over it"
# dpkg knows the old files by itself. The setup program must clear their folder.
[ "$kind" = deb ] || touch "$program/_internal/stale.dll"
from=$root
install
asplan --version
is_registered || fail "no menu entry or file type"
absent "$program/_internal/stale.dll" || fail "old files stayed"
grep -q "GNU LESSER GENERAL PUBLIC LICENSE" "$program/THIRD-PARTY-NOTICES.txt"
grep -A 9 "^python-barcode " "$program/THIRD-PARTY-NOTICES.txt" | holds "Permission is hereby granted" || fail "no notice of python-barcode"
for catalogue in "$root"/resources/locale/*/LC_MESSAGES/asplan.mo; do
  cmp "$catalogue" "$program/_internal/asplan_gui/${catalogue#"$root"/}"
  code=$(basename "${catalogue%/LC_MESSAGES/*}")
  find "$program" -name "qtbase_$code.qm" | holds . || fail "Qt's own texts are missing in $code"
done
diff --recursive --brief "$root/resources/help" "$program/_internal/asplan_gui/resources/help"
sha256sum --check --quiet <<<"$kept"
ASPLAN_LANGUAGE=zh_CN asplan self-test
asplan verify -o verification.pdf | tail -n 1

step "Find every lot and setting, and finish the open lot"
asplan lots --json >lots-after.json
python3 - <<'END' || fail "the lots differ"
import json
before, after = (json.load(open(f"lots-{each}.json")) for each in ("before", "after"))
assert [lot["status"] for lot in before] == ["reject", "accept", "open"], before
for old, new in zip(before, after, strict=True):
    # A later release may add keys.
    inner = zip(old.pop("characteristics"), new["characteristics"], strict=True)
    assert all(had.items() <= has.items() for had, has in [(old, new), *inner]), (old, new)
END
open_window ring.asplan
enter "${readings[@]:9}"
within 30 has_lot P-2
enter P-3 "${readings[@]}"
within 30 has_lot P-3
[ "$(asplan lots --json | grep -c '"inspector": "Inspector 7"')" = 3 ] || fail "the inspector is forgotten"
import -window root inspect.png
xdotool key ctrl+1 && sleep 4 && import -window root design.png
grep -v ^geometry settings-before.txt | grep -vxFf "$data/settings.ini" && fail "a setting is gone"
close_window
cmp station.json "$data/station.json"
python3 - bench.json "$data/bench.json" <<'END' || fail "a setting of the bench is gone"
import json, sys
before, after = (json.load(open(path)) for path in sys.argv[1:])
known = [{(plan["path"], plan["part"]) for plan in each.pop("recent")} for each in (before, after)]
assert known[0] and known[0] <= known[1], known
assert after["by_check"] and after["plan"] == before["plan"], after
END
asplan report P-1 -o report.pdf
asplan report P-0 --hold-tag -o hold-tag.pdf
for pdf in report hold-tag; do [ "$(head -c 4 $pdf.pdf)" = %PDF ] || fail "no $pdf"; done

step "Sync with the plant as it is, upgrade it, and fetch all at a new station"
asplan sync
is_in_plant P-2 accept && is_in_plant P-3 accept || fail "the earlier plant did not get the lots"
[ "$(plant_version)" = "$earlier_plant" ] || fail "a station changed the plant's version"
asplan plant init "$(plant_url admin)"
[ "$(plant_version)" -gt "$earlier_plant" ] || fail "the plant was not upgraded"
echo "The plant went from version $earlier_plant to $(plant_version)."
asplan decide ring.asplan reject.txt --record --lot P-4 --inspector Ann --purchase-order 4711 >/dev/null
asplan sync
is_in_plant P-1 accept && is_in_plant P-4 reject || fail "the upgraded plant lacks a lot"
ASPLAN_HOME=station asplan plant join "$(plant_url bench)"
ASPLAN_HOME=station asplan sync
asplan lots --json >lots-sent.json
ASPLAN_HOME=station asplan lots --json >lots-fetched.json
cmp lots-sent.json lots-fetched.json || fail "the new station's lots differ"
python3 - <<'END' || fail "the new station lacks the published plan"
import sqlite3
assert sqlite3.connect("station/records.sqlite").execute("SELECT person FROM publications").fetchall() == [("Ann",)]
END

step "Start in German"
ASPLAN_LANGUAGE=de open_window ring.asplan
import -window root german.png
# On Windows this dialog is the system's, and not Qt's.
if [ "$kind" = deb ]; then
  xdotool key ctrl+o && sleep 4 && import -window root german-dialog.png && xdotool key Escape && sleep 2
fi
close_window
[ ! -e "$data/asplan.log" ] || fail "an error was logged"
kept=$(fingerprints)

step "Uninstall"
uninstall
within 120 absent "$program"
! is_registered || fail "the menu entry or file type stayed"
sha256sum --check <<<"$kept"

if [ "$kind" = windows ]; then
  step "Upgrade an installation for the whole machine, in the folder that it was given"
  program=$work/prefix/drive_c/Quality
  from=$root/build/earlier install /AllUsers '/D=C:\Quality'
  install
  has_lot || fail "the lot is gone"
  uninstall /AllUsers
  within 120 absent "$program"

  step "Click through the setup as an administrator, with /D="
  program=$work/prefix/drive_c/Chosen
  in_wine "$(setup)" '/D=C:\Chosen' &
  within 60 has_window "ASPlan Setup"
  sleep 3 && xdotool key Return && sleep 3 && import -window root setup.png && xdotool key Return
  within 180 test -e "$program/Uninstall.exe"
  sleep 15 && xdotool key Return
  within 60 no_window "ASPlan Setup"
  has_lot || fail "the lot is gone"
else
  step "Unpack the portable archive, and find the lot again"
  tar --extract --file "$(ls "$root"/dist/ASPlan-*-linux-*.tar.gz | tail -n 1)"
  asplan() { bare "$work"/ASPlan-*/asplan "$@"; }
  has_lot || fail "the lot is gone"
fi
echo "Proved. Look at the pictures and PDFs in $work."
