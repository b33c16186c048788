"""The generator of registers and counters, on the project and on changed copies of it."""

import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[3]


def generate(root, *options):
    return subprocess.run(
        [sys.executable, "-B", SOURCE / "tb/tools/generate/generate.py", "--root", root, *options],
        capture_output=True, text=True, timeout=60)


class Generator(unittest.TestCase):
    def setUp(self):
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for folder in "model/core", "rtl", "tb/own/dpi", "docs":
            shutil.copytree(SOURCE / folder, self.root / folder)
        self.description = self.root / "model/core/registers.toml"

    def edit(self, path, old, new):
        text = path.read_text()
        self.assertIn(old, text)
        path.write_text(text.replace(old, new, 1))

    def test_the_project_is_up_to_date(self):
        result = generate(SOURCE, "--check")
        self.assertEqual((result.returncode, result.stderr), (0, ""))

    def test_a_stale_file_is_named_and_then_mended(self):
        self.edit(self.root / "rtl/rop_pkg.sv", "RegZEnable = 10'd7", "RegZEnable = 10'd8")
        result = generate(self.root, "--check")
        self.assertEqual(result.returncode, 1)
        self.assertIn("rtl/rop_pkg.sv differs", result.stderr)
        self.assertEqual(generate(self.root).stdout, "wrote rtl/rop_pkg.sv\n")
        self.assertEqual(generate(self.root, "--check").returncode, 0)

    def test_the_order_of_the_lines_decides_nothing(self):
        lines = self.description.read_text().splitlines()
        for start in "  {offset", "  {column":
            rows = [i for i, line in enumerate(lines) if line.startswith(start)]
            lines[rows[0]:rows[-1] + 1] = reversed(lines[rows[0]:rows[-1] + 1])
        self.description.write_text("\n".join(lines))
        self.assertEqual(generate(self.root, "--check").returncode, 0)

    def test_a_new_state_reaches_every_language(self):
        self.edit(self.description, "registers = [\n", 'registers = [\n{offset = 0x3FC, name = '
                  '"LOGIC_OP", id = "LogicOp", kind = "bits", bits = 4, reset = 3, text = "x"},\n')
        self.assertIn("LOGIC_OP reaches no port", generate(self.root).stderr)
        self.edit(self.description, "[ports]\n", '[ports]\nlogic_op = {register = "LOGIC_OP"}\n')
        self.assertEqual(generate(self.root).returncode, 0)
        for name, text in {"model/core/registers.h": "kLogicOp = 255,",
                           "rtl/rop_pkg.sv": "RegLogicOp = 10'd255",
                           "rtl/rop_state_regs.sv": "logic_op_q <= 4'h3;",
                           "tb/own/dpi/ropsim_pkg.sv": "ROPSIM_LOGIC_OP = 'h3FC",
                           "docs/reference/registers.md": "| 0x3FC | `LOGIC_OP` |"}.items():
            self.assertIn(text, (self.root / name).read_text())

    def test_contradictions_are_refused(self):
        good = self.description.read_text()
        for old, new, fault in [("offset = 0x038", "offset = 0x01C", "offset 0x1c is used 2"),
                                ("offset = 0x038", "offset = 0x039", "multiple of 4"),
                                ("column = 1,", "column = 200,", "no counter has the column 1"),
                                ("bits = 1, reset = 1", "bits = 1, reset = 2", "does not fit"),
                                ("bit = 3, bits = 8", "bit = 3, bits = 9", "fields of BEGIN"),
                                ("unit =", "units =", "'units'")]:
            self.description.write_text(good)
            self.edit(self.description, old, new)
            result = generate(self.root)
            self.assertEqual(result.returncode, 2)
            self.assertIn(fault, result.stderr)


if __name__ == "__main__":
    unittest.main()
