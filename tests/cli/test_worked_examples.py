"""Runs the commands of the worked examples in docs/, and compares what they print.

--update rewrites the pages.
"""
import os
import re
import subprocess
import sys
import unittest

from harness import ROPSIM, SOURCE, TRACES, CommandTest

# A command, which may continue after a backslash, and the lines that it printed.
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*\n)(?:[^$`\n].*\n)*", re.MULTILINE)
UPDATE = "--update" in sys.argv


class WorkedExamples(CommandTest):
    maxDiff = None

    def with_real_output(self, match):
        environment = {**os.environ, "PATH": f"{ROPSIM.parent}:{os.environ['PATH']}"}
        run = subprocess.run(match[1], shell=True, cwd=self.folder, env=environment,
                             capture_output=True, text=True)
        self.assertEqual(run.returncode, 0, run.stderr)
        return f"$ {match[1]}{run.stdout}"

    def check_page(self, file):
        (self.folder / "traces").symlink_to(TRACES)
        page, commands = COMMAND.subn(self.with_real_output, file.read_text())
        self.assertGreater(commands, 0)
        if UPDATE:
            file.write_text(page)
        self.assertEqual(file.read_text(), page, "run with --update, then reread the conclusions")

    def test_sizing_shows_what_the_commands_print(self):
        self.check_page(SOURCE / "docs/guide/sizing.md")

    def test_try_an_idea_shows_the_example_and_what_it_prints(self):
        file = SOURCE / "docs/guide/try-an-idea.md"
        self.check_page(file)
        excerpts = re.findall(r"```cpp\n(.*?)```", file.read_text(), re.DOTALL)
        self.assertGreater(len(excerpts), 0)
        for excerpt in excerpts:
            self.assertIn(excerpt, (SOURCE / "tb/examples/idea/main.cpp").read_text())


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
