"""Runs the commands of docs/sizing.md, and compares what they print. --update rewrites the page."""
import os
import re
import subprocess
import sys
import unittest

from harness import ROPSIM, SOURCE, TRACES, CommandTest

PAGE = SOURCE / "docs/sizing.md"
# A command, which may continue after a backslash, and the lines that it printed.
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*\n)(?:[^$`\n].*\n)*", re.MULTILINE)
UPDATE = "--update" in sys.argv


class Sizing(CommandTest):
    maxDiff = None

    def with_real_output(self, match):
        environment = {**os.environ, "PATH": f"{ROPSIM.parent}:{os.environ['PATH']}"}
        run = subprocess.run(match[1], shell=True, cwd=self.folder, env=environment,
                             capture_output=True, text=True)
        self.assertEqual(run.returncode, 0, run.stderr)
        return f"$ {match[1]}{run.stdout}"

    def test_the_page_shows_what_the_commands_print(self):
        (self.folder / "traces").symlink_to(TRACES)
        page, commands = COMMAND.subn(self.with_real_output, PAGE.read_text())
        self.assertGreater(commands, 0)
        if UPDATE:
            PAGE.write_text(page)
        self.assertEqual(PAGE.read_text(), page, "run with --update, then reread the conclusions")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1])
