#!/usr/bin/env bash
# prove.sh windows|deb: take the installer in dist/ through a user's whole life with it.
# Screenshots and the PDF are left in build/proof-*/ to be looked at. On Debian, as root; `deb`
# really installs the package on this computer, and removes it again.
set -euo pipefail
kind=${1:?Give windows or deb}
root=$(cd "$(dirname "$0")/.." && pwd)
if [ -z "${PROOF_DISPLAY:-}" ]; then
  apt-get install -qq --yes --no-install-recommends xvfb xauth xdotool openbox imagemagick >/dev/null
  PROOF_DISPLAY=1 exec xvfb-run --auto-servernum --server-args="-screen 0 1366x768x24" bash "$0" "$@"
fi
work=$root/build/proof-$kind
rm -rf "$work" && mkdir -p "$work/home" && cd "$work"
unset ASPLAN_HOME QT_QPA_PLATFORM
openbox >/dev/null 2>&1 &
trap "kill $!" EXIT

step() { echo "== $1"; }
fail() { echo "FAILED: $1" >&2; exit 1; }
within() { for _ in $(seq "$1"); do "${@:2}" && return; sleep 1; done; fail "${*:2}"; }
absent() { [ ! -e "$1" ]; }
has_window() { xdotool search --onlyvisible --name "$1" >/dev/null; }
no_window() { ! has_window "$1"; }
has_lot() { asplan lots --json | grep -q '"lot": "P-1", "decision": "accept"'; }

if [ "$kind" = windows ]; then
  setup=$(ls "$root"/dist/ASPlan-*-Setup.exe | tail -n 1)
  in_wine() { bash "$root/packaging/windows/wine.sh" "$work/prefix" "$@"; }
  profile=$work/prefix/drive_c/users/$(id -un)
  program=$profile/AppData/Local/Programs/ASPlan
  data=$profile/AppData/Local/ASPlan
  asplan() { in_wine "$program/asplan.exe" "$@"; }
  install() { in_wine "$setup" /S "$@"; }
  uninstall() { in_wine "$program/Uninstall.exe" /S "$@"; }
  double_click() { in_wine start "$1"; }
  is_registered() {
    [ -e "$profile/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/ASPlan.lnk" ] &&
      in_wine reg query 'HKCU\Software\Classes\.asplan' | grep -q ASPlan.Plan
  }
  # Windows shows a user's file types among the machine's. Wine does not, so copy them there.
  merge_file_types() {
    for key in .asplan ASPlan.Plan; do
      in_wine reg copy "HKCU\\Software\\Classes\\$key" "HKLM\\Software\\Classes\\$key" /s /f
    done
  }
else
  package=$(ls "$root"/dist/asplan_*.deb | tail -n 1)
  program=/opt/asplan
  data=$work/home/.local/share/ASPlan
  bare() { env -i PATH=/nonexistent HOME="$work/home" DISPLAY="$DISPLAY" XAUTHORITY="$XAUTHORITY" "$@"; }
  asplan() { bare /usr/bin/asplan "$@"; }
  install() { apt-get install -qq --yes --reinstall "$package" >/dev/null; }
  uninstall() { dpkg --purge asplan >/dev/null; }
  double_click() { bare /usr/bin/asplan-gui "$1"; }
  is_registered() { [ -e /usr/share/applications/asplan.desktop ] && grep -q asplan /usr/share/mime/globs2; }
  merge_file_types() { :; }
fi

step "Install"
install
is_registered || fail "no menu entry or file type"
grep -q "GNU LESSER GENERAL PUBLIC LICENSE" "$program/THIRD-PARTY-NOTICES.txt"
asplan self-test
asplan verify -o verification.pdf | tail -n 1

step "Open a plan file, and enter a lot in the real window"
asplan design double --aql 2% --rql 10% --usl 74.030 --part "Piston ring" --unit mm -o ring.asplan
merge_file_types
double_click ring.asplan >window.log 2>&1 &
within 90 has_window "ring.asplan"
sleep 8
for text in P-1 "Inspector 7" $(cat "$root/resources/examples/simulated-lot-accept.txt"); do
  xdotool type --delay 20 "$text" && xdotool key Return
done
within 30 has_lot
import -window root inspect.png
xdotool key ctrl+1 && sleep 2 && import -window root design.png
xdotool key ctrl+q
within 30 no_window "ring.asplan"
asplan report P-1 -o report.pdf
[ "$(head -c 4 report.pdf)" = %PDF ] || fail "no report"
[ ! -e "$data/asplan.log" ] || fail "an error was logged"
kept=$(sha256sum ring.asplan "$data/records.sqlite" "$data/settings.ini")

step "Upgrade in place"
[ "$kind" = deb ] || touch "$program/_internal/from-the-old-version"
install
absent "$program/_internal/from-the-old-version" || fail "old files stayed"
sha256sum --check --quiet <<<"$kept"
has_lot || fail "the lot is gone"

step "Uninstall"
uninstall
within 120 absent "$program"
! is_registered || fail "the menu entry or file type stayed"
sha256sum --check <<<"$kept"

if [ "$kind" = windows ]; then
  step "Install for the whole machine, and find the lot again"
  program="$work/prefix/drive_c/Program Files/ASPlan"
  install /AllUsers
  has_lot || fail "the lot is gone"
  uninstall /AllUsers
  within 120 absent "$program"
else
  step "Unpack the portable archive, and find the lot again"
  tar --extract --file "$(ls "$root"/dist/ASPlan-*-linux-*.tar.gz | tail -n 1)"
  asplan() { bare "$work"/ASPlan-*/asplan "$@"; }
  has_lot || fail "the lot is gone"
fi
echo "Proved. Look at the pictures and PDFs in $work."
