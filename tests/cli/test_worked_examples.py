"""Runs the commands of the worked examples in docs/, and compares what they print.

--update rewrites the pages and the Pareto plot.
"""
import os
import re
import shutil
import subprocess
import sys
import unittest

from harness import ROPSIM, SOURCE, TRACES, CommandTest

# A command, which may continue after a backslash, and the lines that it printed.
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*\n)((?:[^$`\n].*\n)*)", re.MULTILINE)
# What a search prints of the designs other than its winner.
RIVALS = re.compile(r"^(Of |The search took |It stopped at ).*\n", re.MULTILINE)
UPDATE = "--update" in sys.argv


class WorkedExamples(CommandTest):
    maxDiff = None

    def output_of(self, command):
        environment = {**os.environ, "PATH": f"{ROPSIM.parent}:{os.environ['PATH']}"}
        run = subprocess.run(command, shell=True, cwd=self.folder, env=environment,
                             capture_output=True, text=True)
        self.assertEqual(run.returncode, 0, run.stderr)
        return run.stdout

    def with_real_output(self, match):
        command, shown = match.groups()
        if UPDATE or not command.startswith("ropsim size"):
            return f"$ {command}{self.output_of(command)}"
        # A search takes a minute or two, so only the design that the page shows is run.
        winner = "".join(re.findall(r"^  \S+=.*\n", shown, re.MULTILINE)).split()
        self.assertGreater(len(winner), 0)
        output = self.output_of(" --vary ".join([command.rstrip(), *winner]))
        self.assertEqual(RIVALS.sub("", output), RIVALS.sub("", shown), "run with --update")
        return match[0]

    def hold(self, file, page):
        if UPDATE:
            file.write_text(page)
        self.assertEqual(file.read_text(), page, "run with --update, then reread the conclusions")

    def check_page(self, file):
        (self.folder / "traces").symlink_to(TRACES)
        page, commands = COMMAND.subn(self.with_real_output, file.read_text())
        self.assertGreater(commands, 0)
        self.hold(file, page)
        return page

    def test_sizing_and_the_readme_show_what_the_commands_print(self):
        outputs = dict(COMMAND.findall(self.check_page(SOURCE / "docs/guide/sizing.md")))
        if UPDATE:
            shutil.copy(self.folder / "out/size/pareto.svg", SOURCE / "docs/images/pareto.svg")

        def as_in_the_guide(match):
            return f"$ {match[1]}{outputs.get(match[1].removeprefix('build/'), match[2])}"

        readme = SOURCE / "README.md"
        self.hold(readme, COMMAND.sub(as_in_the_guide, readme.read_text()))

    def test_the_tutorial_shows_what_its_commands_print(self):
        self.check_page(SOURCE / "docs/guide/tutorial.md")

    def test_the_page_on_extensions_shows_what_its_example_prints(self):
        self.check_page(SOURCE / "docs/guide/extend.md")

    def test_try_an_idea_shows_the_example_and_what_it_prints(self):
        file = SOURCE / "docs/guide/try-an-idea.md"
        self.check_page(file)
        excerpts = re.findall(r"```cpp\n(.*?)```", file.read_text(), re.DOTALL)
        self.assertGreater(len(excerpts), 0)
        for excerpt in excerpts:
            self.assertIn(excerpt, (SOURCE / "tb/examples/idea/main.cpp").read_text())


if __name__ == "__main__":
    unittest.main(argv=[word for word in sys.argv if word != "--update"])
