"""What the front end tells of a capture, records of it, and does when it is scaled or stopped."""
import os
import pty
import select
import signal
import struct
import unittest

from harness import CAPTURE, SOURCE, CommandTest

CAPTURES = SOURCE / "tests/cli/captures"
FLOAT32 = CAPTURES / "own-float32-blend.trace"
SCALED = ("--resolution", "48x20", "--samples", "2")


class Warnings(CommandTest):
    def test_info_gives_the_warnings_of_a_replay(self):
        for name, cause in (("own-float32-blend.trace", "caps.float32_blend"),
                            ("own-unwritten-level.trace", "mip level 1 of a 256x256")):
            info = self.ropsim("info", CAPTURES / name)
            self.assertNotIn("All of it", info)
            self.assertIn(cause, info)
            self.assertIn(cause, self.ropsim("replay", CAPTURES / name, "--engine", "golden"))

    def test_float32_blending_adds_on_both_engines(self):
        cap = ("--set", "caps.float32_blend=true")
        story = self.ropsim("explain", FLOAT32, "--pixel", "56,32", *cap)
        self.assertRegex(story, r"Presented.*R 144, G 96, B 48")
        for engine in ("golden", "tlm"):
            output = self.ropsim("replay", FLOAT32, "--engine", engine, "--out", engine, *cap)
            self.assertNotIn("warning", output)
        self.assertEqual(self.read("golden/frame-0000.png"), self.read("tlm/frame-0000.png"))


class Recordings(CommandTest):
    def test_typographic_quotes_survive_both_formats(self):
        source = CAPTURES / "own-curly-quotes.trace"
        for name in ("first.rop", "second.ropq", "third.rop"):
            self.ropsim("record", source, "-o", name)
            source = name
        self.ropsim("replay", source, "--engine", "golden")
        self.assertIn("Draw \u201chero\u201d", str(self.stats()))

    def test_a_recording_keeps_its_workload_and_refuses_another(self):
        self.ropsim("replay", FLOAT32, "--engine", "golden", "--out", "direct", *SCALED)
        picture = self.read("direct/frame-0000.png")
        self.assertEqual(struct.unpack(">II", picture[16:24]), (48, 20))
        for name in ("scaled.rop", "scaled.ropq"):
            self.ropsim("record", FLOAT32, "-o", name, *SCALED)
            self.assertIn("Scaled to 48x20 with 2 samples", self.ropsim("info", name))
            for flags in ((), SCALED, SCALED[2:]):
                output = self.ropsim("replay", name, "--engine", "golden", *flags)
                self.assertIn("note: the 64x64", output)
                self.assertEqual(self.read("out/frame-0000.png"), picture)
            self.assertIn("made at 48x20 with 2 samples",
                          self.ropsim("replay", name, "--samples", "4", status=2))

    def test_a_text_trace_is_not_scaled(self):
        self.assertIn("a text trace cannot be scaled",
                      self.ropsim("replay", self.frames_input(1), *SCALED, status=2))

    def test_a_seek_in_a_scaled_capture_gives_the_same_frame(self):
        for out, flags in (("all", ()), ("one", ("--frames", "2"))):
            self.ropsim("replay", CAPTURE, "--engine", "golden", "--out", out, *SCALED, *flags)
        self.assertEqual(self.read("one/frame-0002.png"), self.read("all/frame-0002.png"))


class Interrupts(CommandTest):
    def test_each_command_stops_within_a_draw(self):
        """The draw would outlast the wait, and progress is shown only from within it."""
        for command in (("replay",), ("info",), ("explain", "--pixel", "0,0"),
                        ("record", "-o", "stopped.ropq")):
            screen, terminal = pty.openpty()
            self.addCleanup(os.close, screen)
            process = self.start(*command, CAPTURES / "own-many-instances.trace", stderr=terminal)
            os.close(terminal)
            self.wait_for(lambda: select.select([screen], [], [], 0)[0], seconds=30)
            process.send_signal(signal.SIGINT)
            process.communicate(timeout=30)
            self.assertEqual(process.returncode, -signal.SIGINT, command)
        self.assertEqual(self.names(".", "*stopped*"), [])


if __name__ == "__main__":
    unittest.main()
