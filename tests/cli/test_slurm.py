"""Runs tb/cli/slurm-sweep on a one-node Slurm of its own. Set ROPSIM_TEST_SLURM=1 to opt in.

It needs Debian's slurmctld, slurmd, slurm-client and munge, and root. The daemons listen on
loopback, and keep their key, sockets and state in the scratch folder.
"""
import os
import socket
import subprocess
import unittest

from harness import CAPTURE, ROPSIM, SOURCE, CommandTest, skip_all

HOST = socket.gethostname().split(".")[0]
CONFIGURATION = """ClusterName=ropsim
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes={host} Default=YES State=UP
"""


def free_ports():
    with socket.create_server(("127.0.0.1", 0)) as first:
        with socket.create_server(("127.0.0.1", 0)) as second:
            return first.getsockname()[1], second.getsockname()[1]


class Slurm(CommandTest):
    def run_tool(self, *command, check=True):
        return subprocess.run(command, cwd=self.folder, env=self.environment, check=check,
                              stdout=subprocess.PIPE, text=True).stdout

    def start_daemon(self, *command):
        daemon = subprocess.Popen(command, env=self.environment, stderr=subprocess.DEVNULL)
        self.addCleanup(daemon.wait)
        self.addCleanup(daemon.terminate)

    def setUp(self):
        super().setUp()
        folder = self.folder
        self.write("slurm.conf", CONFIGURATION.format(host=HOST, ports=free_ports(), folder=folder))
        self.environment = {"PATH": os.environ["PATH"] + ":/usr/sbin", "ROPSIM": str(ROPSIM),
                            "SLURM_CONF": str(folder / "slurm.conf")}
        (folder / "munge.key").touch(mode=0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        folder.chmod(0o711)
        self.start_daemon("munged", "--foreground", f"--socket={folder}/munge.socket",
                          f"--key-file={folder}/munge.key", f"--pid-file={folder}/munge.pid",
                          f"--seed-file={folder}/munge.seed")
        self.wait_for((folder / "munge.socket").exists)
        self.start_daemon("slurmctld", "-D")
        self.start_daemon("slurmd", "-D")
        self.wait_for(lambda: "idle" in self.run_tool("sinfo", "--format=%t", check=False))

    def test_a_job_array_gives_the_same_table_as_one_process(self):
        sweep = (CAPTURE, "--vary", "pipes=1,2,4", "--vary", "memory.bytes_per_cycle=16,64")
        self.run_tool(SOURCE / "tb/cli/slurm-sweep", "3", "on farm", *sweep)
        self.wait_for(lambda: not self.run_tool("squeue", "--noheader"), seconds=300)
        self.assertIn(b"6 of 6 points done", self.read("on farm/logs/merge.log"))
        self.assertEqual(len(self.names("on farm/logs", "shard-*.log")), 3)
        self.ropsim("sweep", *sweep, "--out", "out")
        self.assertEqual(self.read("on farm/sweep.csv"), self.read("out/sweep.csv"))


if __name__ == "__main__":
    if os.environ.get("ROPSIM_TEST_SLURM") != "1":
        skip_all("ROPSIM_TEST_SLURM is not 1")
    # The daemons listen on the address of the host's name.
    if not socket.gethostbyname(HOST).startswith("127."):
        skip_all(f"{HOST} is not a loopback address")
    unittest.main()
