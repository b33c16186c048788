"""replay, record, info and config, and what they leave behind when things go wrong."""
import json
import os
import pty
import resource
import select
import shutil
import signal
import struct
import time
import unittest

from harness import CAPTURE, SOURCE, TRACES, CommandTest

RTL = ("--engine", "rtl")
GOLDEN = ("--engine", "golden")
PNG_END = b"IEND\xaeB`\x82"


def file_size_limit(most):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most, most))


class Replay(CommandTest):
    def test_counters_add_up_from_draws_to_totals(self):
        output = self.ropsim("replay", CAPTURE, "--set", "pipes=2")
        stats = self.stats()
        totals = stats["totals"]
        self.assertIn(f"{totals['cycles']:,} cycles", output)
        self.assertEqual((stats["status"], stats["config"]["pipes"]), ("complete", 2))
        self.assertEqual(self.names(pattern="*.png"), [f["picture"] for f in stats["frames"]])
        self.assertEqual(sum(len(f["draws"]) for f in stats["frames"]), totals.pop("draws"))
        for name, total in totals.items():
            self.assertEqual(sum(frame[name] for frame in stats["frames"]), total, name)
            work = [w for f in stats["frames"] for w in f["draws"] + f["clears"] + f["flushes"]]
            self.assertEqual(sum(item[name] for item in work), total, name)

    def test_golden_has_no_timed_counters(self):
        self.ropsim("replay", *GOLDEN, "--stats-only", TRACES / "alpha-test.rop")
        self.assertEqual(self.names(), ["stats.json"])
        self.assertEqual(self.stats()["totals"]["fragments_alpha_killed"], 256)
        self.assertNotIn("cycles", self.stats()["totals"])

    def test_set_beats_the_header_which_beats_the_file(self):
        self.write("a.toml", "pipes = 8\nclock_mhz = 100\ntile_pixels = 4\n")
        self.write("a.rop", "config pipes=4 clock_mhz=200\n")
        self.ropsim("replay", "--set", "pipes=2", "a.rop", "--config", "a.toml", *GOLDEN)
        config = self.stats()["config"]
        self.assertEqual((config["pipes"], config["clock_mhz"], config["tile_pixels"]), (2, 200, 4))

    def test_a_range_of_frames_matches_the_whole_run(self):
        name = self.frames_input(5)
        self.ropsim("replay", name, "--out", "all")
        self.ropsim("replay", name, "--frames", "2-3")
        self.assertEqual(self.names(pattern="*.png"), ["frame-0002.png", "frame-0003.png"])
        self.assertEqual(self.read("out/frame-0003.png"), self.read("all/frame-0003.png"))
        self.assertNotEqual(self.read("out/frame-0002.png"), self.read("all/frame-0000.png"))
        # The first frame of the range also pays for programming the registers.
        self.assertEqual(self.stats()["frames"][1], self.stats("all")["frames"][3])
        self.assertIn("has 5 frames", self.ropsim("replay", name, "--frames", "5", status=2))

    def test_the_timeline_tiles_the_run(self):
        self.ropsim("replay", self.frames_input(3), "--timeline", "t.json", "--set=clock_mhz=1000")
        slices = [e for e in json.loads(self.read("t.json"))["traceEvents"] if e["ph"] == "X"]
        for track in {event["tid"] for event in slices}:
            end = 0
            for event in (e for e in slices if e["tid"] == track):
                self.assertEqual(round(1000 * event["ts"]), end)
                end += round(1000 * event["dur"])
            self.assertEqual(end, self.stats()["totals"]["cycles"])

    def test_a_window_of_cycles_makes_a_shorter_waveform(self):
        on_rtl = ("replay", TRACES / "alpha-test.rop", "--engine", "rtl")
        self.ropsim(*on_rtl, "--wave", "all.fst")
        self.ropsim(*on_rtl, "--wave", "part.fst", "--wave-cycles", "100-200")
        # An FST file starts with a block's type and length, and then its first and last time.
        (all_first, all_last), (first, last) = (
            struct.unpack_from(">QQ", self.read(name), 9) for name in ("all.fst", "part.fst"))
        self.assertTrue(all_first < first < last < all_last)

    def test_a_recording_replays_like_its_capture(self):
        self.ropsim("replay", CAPTURE, "--out", "direct")
        call = self.stats("direct")["frames"][0]["draws"][0]["call"]
        self.ropsim("replay", CAPTURE, "--snapshot", call, "--out", "direct")
        self.ropsim("record", CAPTURE, "-o", "a.ropq", "-j", 3)
        self.ropsim("record", CAPTURE, "-o", "b.ropq", "-j", 1)
        self.assertEqual(self.read("a.ropq"), self.read("b.ropq"))
        # The content tells the kind of a file.
        shutil.move(self.folder / "a.ropq", self.folder / "a.trace")
        self.ropsim("replay", "a.trace", "--snapshot", call)
        self.assertEqual(self.stats()["frames"], self.stats("direct")["frames"])
        for name in ("frame-0000.png", f"call-{call:010}.png"):
            self.assertEqual(self.read(f"out/{name}"), self.read(f"direct/{name}"))

    def test_a_cut_capture_stays_incomplete_when_recorded(self):
        whole = (TRACES / "own-foliage.trace").read_bytes()
        (self.folder / "cut.trace").write_bytes(whole[:-2000])
        self.assertIn("truncated", self.ropsim("info", "cut.trace", status=3))
        self.ropsim("record", "cut.trace", "-o", "cut.ropq", status=3)
        self.assertIn("truncated", self.ropsim("replay", "cut.ropq", *GOLDEN, status=3))
        self.assertEqual(self.stats()["status"], "incomplete")

    def test_info_lists_the_states_in_use(self):
        output = self.ropsim("info", TRACES / "own-foliage.trace")
        for fact in ("3 frames, 6 draws", "GREATEREQUAL 1", "SRCALPHA/INVSRCALPHA", "All of it"):
            self.assertIn(fact, output)

    def test_config_prints_a_file_that_it_reads(self):
        text = self.ropsim("config", "--config", "r300", "--set", "caps.z_cmp=less")
        self.assertRegex(text, r"clock_mhz = 380 +# MHz")
        self.assertEqual(self.ropsim("config", "--config", self.write("a.toml", text)), text)

    def test_every_option_is_in_the_docs(self):
        docs = (SOURCE / "docs/reference/commands.md").read_text()
        for command in ("replay", "record", "info", "config", "sweep", "merge", "compare",
                        "explain", "what-if", "size"):
            text = self.ropsim(command, "--help")
            self.assertIn(f"  ropsim {command}", text.split("Examples:")[1])
            for line in text.splitlines():
                if line.startswith("  -") and "--help" not in line:
                    self.assertIn(line.split()[0].split(",")[-1], docs)


class Failures(CommandTest):
    def test_bad_usage_is_status_2_with_its_cause(self):
        name = self.frames_input(1)
        for cause, *arguments in [
            ("nearest is replay", "repaly", name),
            ("INPUT is required", "replay"),
            ("No such file", "replay", "missing.trace"),
            ("is a folder", "replay", "."),
            ("is empty", "replay", self.write("empty.rop", "")),
            ("golden, tlm or rtl", "replay", name, "--engine", "fast"),
            ("rising range", "replay", name, "--frames", "3-1"),
            ("passes or draws, not ','", "replay", name, "--csv", ","),
            ("passes or draws, not 'all'", "replay", name, "--detail", "all"),
            ("call numbers", "replay", name, "--snapshot", "1,x"),
            ("needs --engine rtl", "replay", name, "--wave", "a.fst"),
            ("has time", "replay", name, *GOLDEN, "--timeline", "t.json"),
            ("cannot make the folder", "replay", name, "--out", f"{name}/out"),
            ("bad.rop:1: pipes takes", "replay", self.write("bad.rop", "config pipes=0")),
            ("must end in .ropq", "record", name, "-o", "a.txt"),
            ("replace the input", "record", name, "-o", name),
            ("replace the input", "replay", name, "--timeline", f"./{name}"),
            ("replace the input", "replay", name, *RTL, "--wave", name),
            ("replace stats.json", "replay", name, "--timeline", "out/stats.json"),
            ("--out: is empty", "replay", name, "--out", ""),
            ("whole number", "regress", "--first-case", "-1"),
            ("above the first", "config", "--config", self.write("a.toml", "[memory]\npipes=4")),
        ]:
            with self.subTest(cause):
                self.assertIn(cause, self.ropsim(*arguments, status=2))

    def test_a_failed_expectation_keeps_the_frames_before_it(self):
        name = self.write("a.rop", "target A8 2 2\npresent\nexpect raw 0 0 1\npresent\n")
        self.assertIn("a.rop:3: expect failed", self.ropsim("replay", name, *GOLDEN, status=1))
        self.assertEqual(self.names(), ["frame-0000.png", "report.html", "stats.json"])
        self.assertEqual(self.stats()["status"], "failed")

    def test_frames_of_an_earlier_run_are_removed_or_pointed_out(self):
        self.ropsim("replay", self.frames_input(3), *GOLDEN)
        output = self.ropsim("replay", self.write("bad.rop", "nonsense"), *GOLDEN, status=2)
        self.assertIn("earlier run", output)
        self.assertEqual(len(self.names()), 5)
        self.ropsim("replay", self.frames_input(1), *GOLDEN)
        self.assertEqual(self.names(), ["frame-0000.png", "report.html", "stats.json"])

    def test_a_check_that_fails_points_out_earlier_results(self):
        self.ropsim("check", self.frames_input(1), "--out", "out")
        name = self.write("a.rop", "target A8 2 2\nexpect raw 0 0 1\n")
        self.assertIn("earlier run", self.ropsim("check", name, "--out", "out", status=1))

    def test_a_sweep_and_a_replay_do_not_share_a_folder(self):
        name = self.frames_input(1)
        self.ropsim("replay", name, "--out", "a")
        self.ropsim("sweep", name, "--vary", "pipes=1", "--out", "b")
        self.assertIn("holds a sweep", self.ropsim("replay", name, "--out", "b", status=2))
        self.assertIn("holds a replay",
                      self.ropsim("sweep", name, "--vary", "pipes=1", "--out", "a", status=2))

    def test_a_waveform_replaces_only_a_file_and_only_when_whole(self):
        replay = ("replay", self.frames_input(20, side=64), *RTL, "--stats-only", "--wave")
        os.mkfifo(self.folder / "pipe")
        self.assertIn("plain file", self.ropsim(*replay, "pipe", status=2))
        self.assertTrue((self.folder / "pipe").is_fifo())

        self.ropsim(*replay, "out/a.fst")
        whole = self.read("out/a.fst")
        for most in (20000, len(whole) - 1000):
            output = self.ropsim(*replay, "out/a.fst", status=2, preexec_fn=file_size_limit(most))
            self.assertIn("cannot write out/a.fst", output)
            self.assertEqual(self.read("out/a.fst"), whole)
            self.assertEqual(self.names(pattern="*.fst*"), ["a.fst"])

    def test_a_signal_ends_a_draw_that_would_take_hours(self):
        name = self.write("a.rop", "config pipes=1 blend.unorm8_cycles=16\n"
                                   "target A8 8192 8192\npresent none\nclear color FF000000"
                          + " rect 0 0 8191 8192" * 20000)
        process = self.start("replay", name)
        self.wait_for(lambda: self.names(pattern=".stats.json*"))
        time.sleep(1)
        process.terminate()
        self.assertIn("interrupted", process.communicate(timeout=120)[0])

    def assert_only_whole_frames(self, *others):
        frames = self.names(pattern="frame-*.png")
        self.assertTrue(frames)
        self.assertEqual(self.names(), frames + list(others))
        for name in frames:
            self.assertTrue(self.read(f"out/{name}").endswith(PNG_END), name)
        return frames

    def test_a_write_that_fails_leaves_no_part_of_a_file(self):
        limit = file_size_limit(20000)
        output = self.ropsim("replay", self.frames_input(500), *GOLDEN, status=2, preexec_fn=limit)
        self.assertIn("cannot write out/stats.json: File too large", output)
        self.assert_only_whole_frames()
        self.ropsim("record", CAPTURE, "-o", "made/a.rop", status=2, preexec_fn=limit)
        self.assertEqual(self.names("made"), [])
        output = self.ropsim("replay", CAPTURE, *GOLDEN, status=2, preexec_fn=limit)
        self.assertIn("no frame was written", output)
        self.assertEqual(self.names(), [])

    def test_ctrl_c_keeps_the_finished_frames_and_a_terminal_shows_progress(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        process = self.start("replay", self.frames_input(10**6, side=512), *GOLDEN, stderr=terminal)
        shown = bytearray()

        def shows(text):
            if select.select([screen], [], [], 0)[0]:
                shown.extend(os.read(screen, 4096))
            return text in shown

        self.wait_for(lambda: shows(b"% 0:"))
        process.send_signal(signal.SIGINT)
        self.wait_for(lambda: shows(b"interrupted"))
        process.communicate()
        self.assertEqual(process.returncode, -signal.SIGINT)
        frames = self.assert_only_whole_frames("report.html", "stats.json")
        self.assertEqual(self.stats()["status"], "interrupted")
        self.assertEqual(len(self.stats()["frames"]), len(frames))


if __name__ == "__main__":
    unittest.main()
