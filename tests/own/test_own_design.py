"""Runs the benches that ropsim_add_blend_bench makes, as a user would."""
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BUILD", SOURCE / "build")).resolve()
GOOD = BUILD / "tb/own/blender/example/tiny_blend"
FAULTY = BUILD / "tb/own/blender/example/tiny_blend_faulty"
FULL = BUILD / "tests/own/full_blend"
UNRULY = BUILD / "tests/own/unruly_blend"

ONE_DRAW = """target {format} 4 4
set ALPHABLENDENABLE=1 SRCBLEND={source} DESTBLEND=INVSRCALPHA
triangle 0 0 FFFFFFFF 9 0 FFFFFFFF 0 9 FFFFFFFF
"""


class OwnDesignTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def run_bench(self, status, *command, manner=""):
        done = subprocess.run(list(map(str, command)), cwd=self.folder, text=True,
                              env={**os.environ, "MANNER": manner},
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.assertEqual(done.returncode, status, done.stdout)
        return done.stdout

    def check_draw(self, status, bench, format="A8R8G8B8", source="SRCALPHA"):
        (self.folder / "draw.rop").write_text(ONE_DRAW.format(format=format, source=source))
        return self.run_bench(status, bench, "check", "draw.rop")

    def test_right_units_pass(self):
        for bench in GOOD, FULL, UNRULY:
            output = self.run_bench(0, bench, "regress", "--cases", 60, "-j1")
            self.assertIn("60 passed, 0 failed", output)

    def test_dividing_by_256_is_caught_and_shrunk(self):
        output = self.run_bench(1, FAULTY, "regress", "--fail-fast", "-j1")
        lines, trace = re.search(r"shrunk to (\d+) lines: \S+ check (\S+)", output).groups()
        self.assertLessEqual(int(lines), 12)
        self.assertGreater((self.folder / trace).with_suffix(".fst").stat().st_size, 0)
        self.assertIn("<- differs", self.run_bench(1, FAULTY, "check", trace))
        self.assertIn("agrees with the reference on 1 pixel",
                      self.run_bench(0, GOOD, "check", trace))
        self.run_bench(1, *re.search(r"rerun: (.*)", output)[1].split())

    def test_check_writes_a_wave_of_a_failure(self):
        self.assertIn("on 16 pixels", self.check_draw(0, GOOD))
        self.assertIn("waveform: out/check/draw.fst", self.check_draw(1, FAULTY))
        self.assertGreater((self.folder / "out/check/draw.fst").stat().st_size, 0)

    def test_draws_beyond_the_declaration_are_reported(self):
        self.assertIn("does not declare R5G6B5", self.check_draw(3, GOOD, format="R5G6B5"))
        self.assertIn("lacks the draw's source factor",
                      self.check_draw(3, GOOD, source="SRCALPHASAT"))

    def test_misbehaviour_is_named(self):
        for manner, message in (("mute", "gave no result for"),
                                ("chatty", "no pixel was waiting for"),
                                ("impatient", "before ready_i took the result"),
                                ("asserts", "no pixels wanted")):
            with self.subTest(manner):
                self.assertIn(message, self.run_bench(
                    1, UNRULY, "regress", "--fail-fast", "--shrink", 0, "-j1", manner=manner))

    def test_bad_usage(self):
        self.assertIn("regress [--seed S]", self.run_bench(2, GOOD))
        self.assertIn("'many' is not a count", self.run_bench(2, GOOD, "regress", "--cases=many"))
        self.assertIn("absent.rop", self.run_bench(2, GOOD, "check", "absent.rop"))


if __name__ == "__main__":
    unittest.main()
