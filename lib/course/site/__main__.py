from pathlib import Path

from lib.course.layout import find_course
from lib.course.site.build import build_site
from lib.errors import plain_errors

with plain_errors():
    root = find_course(Path.cwd())
    build_site(root, root / "build" / "site", executed=root / "results" / "notebooks")
    print("Wrote the site. Open build/site/index.html.")
