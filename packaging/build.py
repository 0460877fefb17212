"""Build an installer into dist/. Run it through the launcher, which sets its tools up:

python3 packaging/launch.py build linux|windows|macos
"""

import argparse

from builder import linux, macos, windows
from builder.common import DIST, make_assets

BUILDERS = {"linux": linux.build, "windows": windows.build, "macos": macos.build}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("platform", choices=BUILDERS)
    builder = BUILDERS[parser.parse_args().platform]
    DIST.mkdir(exist_ok=True)
    make_assets()
    for made in builder():
        print(f"{made}: {made.stat().st_size / 1e6:.1f} MB")
