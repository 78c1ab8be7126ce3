"""Packs Python sources for the browser to import: pack_driver.py ZIP FILE..."""

import sys
from zipfile import ZIP_DEFLATED, ZipFile

if __name__ == "__main__":
    with ZipFile(sys.argv[1], "w", ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sys.argv[2:]:
            archive.write(path, path.removeprefix("tools/").removeprefix("site/"))
