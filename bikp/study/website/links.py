"""Links are written for GitHub and JupyterLab, from file to file. On the site they go from page to page."""

import re
import shutil
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

FILES = "files"
LINK = re.compile(r'(\]\(|\bhref=")([\w./-]+)(?=[#)"])')
ID = re.compile(r'(<\w[^<>]*\sid=")([^"]+)')


@dataclass
class Links:
    """`pages` has the address of each file that becomes a page. Other linked files under `root` go to `folder`."""

    pages: dict[Path, str]
    root: Path
    folder: Path

    def rewrite(self, text: str, source: Path) -> str:
        return LINK.sub(lambda link: link[1] + self._address(link[2], source), text)

    def _address(self, written: str, source: Path) -> str:
        target = (source.parent / written).resolve()
        if target in self.pages:
            return self.pages[target]
        if not (target.is_file() and target.is_relative_to(self.root)):
            return written
        address = Path(FILES, target.relative_to(self.root))
        (self.folder / address).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(target, self.folder / address)
        return address.as_posix()


def _settle_anchors(_: Sphinx, page: nodes.document) -> None:
    """Each id is used once. Sphinx knows nothing of those in HTML outputs, such as findings, so they choose first."""
    taken: set[str] = set()

    def unique(wanted: str) -> str:
        names = chain([wanted], (f"{wanted}-{number}" for number in count(2)))
        taken.add(name := next(name for name in names if name not in taken))
        return name

    for markup in page.findall(nodes.raw):
        markup[:] = [nodes.Text(ID.sub(lambda found: found[1] + unique(found[2]), markup.astext()))]
    for section in page.findall(nodes.section):
        section["ids"] = [unique(name) for name in section["ids"]]
        # Sphinx and GitHub name a heading differently if it has digits or punctuation.
        if (slug := section.get("slug")) and slug not in page.ids and slug not in taken:
            section["ids"].append(unique(slug))


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("doctree-read", _settle_anchors, priority=400)  # Before the page's contents are listed.
    return {"parallel_read_safe": True}
