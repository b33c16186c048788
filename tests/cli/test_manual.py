"""Checks the manual's links, and that its excerpts are those of the examples."""
import re
import unittest

from harness import SOURCE

PAGES = [SOURCE / "README.md", *sorted((SOURCE / "docs").rglob("*.md"))]
LINK = re.compile(r'(?:\]\(|src=")(?!https?:)([^)"#]*)(?:#([^)"]*))?[)"]')


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.DOTALL | re.MULTILINE)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    return [((page.parent / path).resolve() if path else page, anchor)
            for path, anchor in LINK.findall(prose(page))]


class Manual(unittest.TestCase):
    def test_every_link_has_its_target(self):
        broken = [f"{page.name}: {target.name}#{anchor}" for page in PAGES
                  for target, anchor in links(page)
                  if not target.exists() or anchor and anchor not in anchors(target)]
        self.assertEqual(broken, [])

    def test_the_readme_leads_to_every_page_and_some_page_shows_every_picture(self):
        self.assertEqual(set(PAGES[1:]) - {target for target, _ in links(PAGES[0])}, set())
        shown = {target for page in PAGES for target, _ in links(page)}
        self.assertEqual(set((SOURCE / "docs/images").iterdir()) - shown, set())

    def test_every_path_of_the_source_that_it_names_is_there(self):
        path = re.compile(r"`((?:model|rtl|tb|tests|traces|docs)/[\w./-]*)[` ]")
        missing = [f"{page.name}: {name}" for page in PAGES for name in path.findall(prose(page))
                   if not (SOURCE / name).exists()]
        self.assertEqual(missing, [])

    def test_the_page_on_extensions_quotes_its_example(self):
        code = "".join(file.read_text() for file in (SOURCE / "tb/examples/extend").glob("*.h"))
        page = (SOURCE / "docs/guide/extend.md").read_text()
        excerpts = re.findall(r"```cpp\n(.*?)```", page, re.DOTALL)
        self.assertGreater(len(excerpts), 0)
        for excerpt in excerpts:
            self.assertIn(excerpt, code)


if __name__ == "__main__":
    unittest.main()
