"""The stackplan processes under test. Each listens on a free loopback port, and ends with its `with` block."""

import os
import secrets
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from .client import Refused

KEY = secrets.token_hex(20)


def status_of(pid: int, field: str) -> int:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(f"{field}:"))


class Server:
    def __init__(self, scratch: Path, *location: str) -> None:
        self.scratch, self.location, self.key = scratch, location, KEY
        self.start()

    def start(self) -> None:
        # No setting of the caller's can point the server at real data.
        kept = {name: os.environ[name] for name in ("PATH", "STACKPLAN_POSTGRES_BIN") if name in os.environ}
        command = [os.environ["STACKPLAN_BIN"], "serve", "--listen", "127.0.0.1:0", *self.location]
        log = self.scratch / "log"
        with log.open("a") as errors:
            self.process = subprocess.Popen(
                command, env={**kept, "STACKPLAN_ADMIN_KEY": KEY}, stdout=subprocess.PIPE, stderr=errors, text=True
            )
        assert self.process.stdout
        with self.process.stdout as output:
            line = output.readline()
        if "listening" not in line:
            self.process.wait()
            raise Refused(f"the server did not start; its log ends:\n{log.read_text()[-1000:]}")
        self.port = int(line.rsplit(":", 1)[1])

    def close(self) -> None:
        self.process.terminate()
        self.process.wait()

    def kill_and_restart(self) -> None:
        self.process.kill()
        self.process.wait()
        self.start()

    def resident_mib(self) -> float:
        return status_of(self.process.pid, "VmRSS") / 1024

    def peak_mib(self) -> float:
        return status_of(self.process.pid, "VmHWM") / 1024

    def processor_s(self) -> float:
        user, system = Path(f"/proc/{self.process.pid}/stat").read_text().rsplit(")", 1)[1].split()[11:13]
        return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


class Host(Server):
    """A server with a private Postgres, which it restarts by itself."""

    def __init__(self, scratch: Path) -> None:
        self.cluster = scratch / "data/postgres"
        super().__init__(scratch, "--data-dir", str(self.cluster.parent))

    def replica(self) -> Server:
        return Server(self.scratch, "--database-url", f"postgres://stackplan@localhost/postgres?host={self.cluster}")

    def kill_postgres(self) -> bool:
        """False between restarts, when the recorded id may be nobody's or a stranger's."""
        with suppress(OSError, IndexError):
            pid = int((self.cluster / "postmaster.pid").read_text().split()[0])
            if status_of(pid, "PPid") == self.process.pid:
                os.kill(pid, signal.SIGKILL)
                return True
        return False

    def data_mib(self) -> float:
        """Tables and indexes, without the write-ahead log."""
        return sum(file.stat().st_size for file in (self.cluster / "base").glob("*/*")) / 2**20


@contextmanager
def fresh_host() -> Iterator[Host]:
    with tempfile.TemporaryDirectory(prefix="stackplan-load-") as scratch, closing(Host(Path(scratch))) as host:
        yield host
