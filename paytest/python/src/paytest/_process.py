"""The sandbox as a child process."""

import atexit
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from ._control import PaytestError

# In seconds.
START_TIMEOUT = 30
STOP_TIMEOUT = 5


class Process:
    def __init__(self, program: str, flags: Sequence[str]) -> None:
        # A developer's own SANDBOX_DATA or SANDBOX_TOKEN is not meant for this sandbox.
        environment = {name: value for name, value in os.environ.items() if not name.startswith("SANDBOX_")}
        # The output goes to a file, since a pipe that nobody reads would fill up.
        descriptor, name = tempfile.mkstemp(prefix="paytest-")
        self._output = Path(name)
        try:
            self._child = subprocess.Popen(
                [program, "--listen", "127.0.0.1:0", "--quiet", *flags],
                env=environment, stdin=subprocess.DEVNULL, stdout=descriptor, stderr=descriptor,
            )
        except OSError as error:
            self._output.unlink()
            raise PaytestError(
                f'cannot run "{program}": {error.strerror}; put sandbox on the PATH, or set PAYTEST_PROGRAM'
            ) from None
        finally:
            os.close(descriptor)
        atexit.register(self.stop)
        try:
            self.url = self._await_url(program)
        except BaseException:
            self.stop()
            raise

    def _await_url(self, program: str) -> str:
        deadline = time.monotonic() + START_TIMEOUT
        while True:
            code = self._child.poll()
            output = self._output.read_text(encoding="utf-8", errors="replace")
            if code is not None:
                raise PaytestError(f'"{program}" exited with {code} before it was ready:\n{output}')
            ready = re.search(r"^Sandbox listening on (\S+)\n", output, re.MULTILINE)
            if ready:
                return ready[1]
            if time.monotonic() > deadline:
                raise PaytestError(f'"{program}" was not ready within {START_TIMEOUT} s:\n{output}')
            time.sleep(0.01)

    def stop(self) -> None:
        atexit.unregister(self.stop)
        self._child.terminate()
        try:
            self._child.wait(STOP_TIMEOUT)
        except subprocess.TimeoutExpired:
            self._child.kill()
            self._child.wait()
        self._output.unlink(missing_ok=True)
