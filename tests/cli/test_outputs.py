"""What the commands may replace or remove, and what they must leave alone."""
import os
import shutil
import struct
import unittest
import zlib

from harness import CAPTURE, SOURCE, CommandTest

GOLDEN = ("--engine", "golden")
RELEASED = SOURCE / "tests/released"


def own_png():
    def chunk(kind, data):
        body = kind + data
        return struct.pack(">I", len(data)) + body + struct.pack(">I", zlib.crc32(body))

    return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">IIBBBBB", 2, 2, 8, 2, 0, 0, 0))
            + chunk(b"IDAT", zlib.compress(bytes(14), 1)) + chunk(b"IEND", b""))


class OutputTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.input = self.frames_input(2)

    def contents(self):
        return {path: path.is_file() and path.read_bytes() for path in self.folder.rglob("*")}

    def refuses(self, cause, *arguments):
        before = self.contents()
        self.assertIn(cause, self.ropsim(*arguments, status=2))
        self.assertEqual(self.contents(), before)

    def needs_overwrite(self, name, *arguments):
        """The command leaves the file alone, replaces it on request, and then owns it."""
        before = self.read(name)
        self.refuses("--overwrite", *arguments)
        self.ropsim(*arguments, "--overwrite")
        self.assertNotEqual(self.read(name), before)
        self.ropsim(*arguments)

    def needs_rtl(self):
        if "not in this build" in self.ropsim("--version"):
            self.skipTest("there is no rtl engine")


class ResultFolders(OutputTest):
    def test_a_users_file_under_the_name_of_a_result_is_kept(self):
        for name in ("frame-0001.png", "call-0000000004.png", "report.html", "stats.json",
                     "draws.csv"):
            with self.subTest(name):
                (self.folder / "out").mkdir()
                (self.folder / "out" / name).write_bytes(own_png())
                self.needs_overwrite(f"out/{name}", "replay", self.input, *GOLDEN, "--csv", "draws",
                                     "--snapshot", 4)
                shutil.rmtree(self.folder / "out")

    def test_what_is_not_in_the_way_stays(self):
        self.ropsim("replay", self.input, *GOLDEN, "--csv", "frames")
        (self.folder / "out/frame-0007.png").write_bytes(own_png())
        self.refuses("frame-0007.png", "replay", self.input, *GOLDEN)
        mine = ["call-0000000001.png", "frame-0007.png", "passes.csv", "report.html"]
        for name in mine:
            (self.folder / "out" / name).write_bytes(own_png())
        self.ropsim("replay", self.input, *GOLDEN, "--stats-only", "--overwrite")
        self.assertEqual(self.names(), mine + ["stats.json"])

    def test_a_link_is_never_written_through(self):
        self.ropsim("replay", self.input, "--out", "kept")
        kept = self.read("kept/stats.json")
        (self.folder / "out").mkdir()
        os.symlink("../kept/stats.json", self.folder / "out/stats.json")
        self.needs_overwrite("out/stats.json", "replay", self.input, *GOLDEN)
        self.assertEqual(self.read("kept/stats.json"), kept)

    def test_an_input_is_not_replaced_even_on_request(self):
        (self.folder / "out").mkdir()
        shutil.copy(self.folder / self.input, self.folder / "out/frame-0000.png")
        self.refuses("the input", "replay", "out/frame-0000.png", "--overwrite")
        self.refuses("the configuration", "replay", self.input, "--overwrite", "--config",
                     self.write("out/stats.json", "pipes = 2\n"))
        os.link(self.folder / self.input, self.folder / "hard.rop")
        os.symlink(self.input, self.folder / "soft.rop")
        for name in ("hard.rop", "soft.rop"):
            self.refuses("the input", "record", self.input, "-o", name, "--overwrite")
            self.refuses("the input", "replay", self.input, "--out", "new", "--timeline", name,
                         "--overwrite")

    def test_a_folder_takes_one_run_at_a_time_and_is_free_after_a_kill(self):
        first = self.start("replay", self.frames_input(10**6, side=256), *GOLDEN, "--stats-only")
        self.wait_for(lambda: self.names(pattern=".stats.json*"))
        self.assertIn("in use", self.ropsim("replay", self.input, "--overwrite", status=2))
        first.kill()
        first.communicate()
        self.ropsim("replay", self.input)
        self.assertEqual(self.names(pattern=".*lock*"), [])

    def test_check_looks_at_every_folder_before_it_starts(self):
        self.needs_rtl()
        (self.folder / "out/1-frames").mkdir(parents=True)
        self.needs_overwrite(self.write("out/1-frames/report.html", "mine"), "check", self.input,
                             self.frames_input(1), "--out", "out")

    def test_regress_keeps_the_results_of_other_tools(self):
        self.needs_rtl()
        regress = ("regress", "--cases", 1, "--out", ".")
        for name in ("junit.xml", "coverage.txt"):
            self.needs_overwrite(self.write(name, "mine"), *regress)
        self.write("seed-1-case-0.rop", "rop 1\n# What I found out\n")
        self.refuses("seed-1-case-0.rop", *regress)
        self.write("seed-1-case-0.rop", "rop 1\ntarget A8 2 2\n")
        self.ropsim(*regress)
        self.assertEqual(self.names(".", "seed-*"), [])


class NamedFiles(OutputTest):
    def test_a_timeline_replaces_only_a_timeline(self):
        shutil.copy(CAPTURE, self.folder / "b.trace")
        self.needs_overwrite("b.trace", "replay", self.input, "--timeline", "b.trace")
        self.refuses("--overwrite", "replay", self.input, "--out", "b",
                     "--timeline", "out/stats.json")
        self.refuses("frame-0009.png", "replay", self.input, "--timeline", "out/frame-0009.png")
        self.ropsim("replay", self.input, "--timeline", self.write("empty", ""))

    def test_a_waveform_replaces_only_a_waveform(self):
        self.needs_rtl()
        self.needs_overwrite(self.write("a.fst", "mine"), "replay", self.input, "--engine", "rtl",
                             "--wave", "a.fst")

    def test_a_recording_replaces_only_a_recording(self):
        self.needs_overwrite(self.write("a.ropq", "mine"), "record", self.input, "-o", "a.ropq")
        only_a_clear = self.write("clear.rop", "target A8 2 2\nclear color FF000000\n")
        typed = self.write("a.rop", "rop 1\ntarget A8 2 2\ndraw\n  quad 0 0 FF000000\nend\n")
        self.needs_overwrite(typed, "record", only_a_clear, "-o", typed)
        for release in RELEASED.iterdir():
            for name in ("own-recorded.rop", "own-recorded.ropq", "own-written.rop"):
                shutil.copy(release / name, self.folder)
                self.ropsim("record", self.input, "-o", name, status=2 * ("written" in name))

    def test_a_comparison_replaces_no_report(self):
        self.ropsim("replay", self.input)
        self.ropsim("sweep", self.input, "--vary", "pipes=1", "--out", "sweep")
        shutil.copy(self.folder / "out/report.html", self.folder / "copy.html")
        for page in ("sweep/report.html", "copy.html", self.write("mine.html", "<html>")):
            self.needs_overwrite(page, "compare", "out", "out", "--html", page)


if __name__ == "__main__":
    unittest.main()
