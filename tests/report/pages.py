"""A report's pages as a reader without JavaScript sees them."""

import json
from html.parser import HTMLParser


class Page(HTMLParser):
    def __init__(self, package, name):
        super().__init__()
        self.path = package.path / "reports" / name
        self.tags, self.data, self._words, self._in_script = [], None, [], False
        self.feed(self.path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))
        self._in_script = tag == "script"

    def handle_endtag(self, tag):
        self._in_script = False

    def handle_data(self, data):
        if self._in_script:
            self.data = json.loads(data)
        else:
            self._words.append(data)

    @property
    def text(self):
        return " ".join("".join(self._words).split())

    @property
    def charts(self):
        return [attrs["id"].removeprefix("chart-") for tag, attrs in self.tags if tag == "figure"]

    def values(self, attribute):
        return [attrs[attribute] for _, attrs in self.tags if attribute in attrs]

    def line(self, key):
        return dict(zip(self.data[key]["x"], self.data[key]["y"], strict=True))

    def grid(self, geo):
        """The row's letters in each view, the first being shown at first and the last findings."""
        (row,) = (attrs for _, attrs in self.tags if attrs.get("data-geo") == geo)
        return row["data-views"].split()


def all_pages(package):
    folder = package.path / "reports"
    return [Page(package, path.relative_to(folder)) for path in sorted(folder.rglob("*.html"))]
