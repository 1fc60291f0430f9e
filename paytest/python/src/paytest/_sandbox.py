"""A sandbox, which all the tests of a run can share."""

import os
from collections.abc import Mapping, Sequence

from ._account import Account
from ._control import Control, PaytestError
from ._process import Process


class Sandbox:
    """Get one from open, start or attach. As a context manager it closes itself."""

    def __init__(self, control: Control, process: Process | None = None) -> None:
        self._control = control
        self._process = process
        #: Stands in for every provider's scheme and host. It has no slash at the end.
        self.url = control.url

    @classmethod
    def open(cls) -> "Sandbox":
        """Attaches to PAYTEST_URL with PAYTEST_TOKEN, or else starts a sandbox."""
        url = os.environ.get("PAYTEST_URL")
        return cls.attach(url, os.environ.get("PAYTEST_TOKEN", "")) if url else cls.start()

    @classmethod
    def start(cls, program: str | None = None, flags: Sequence[str] = ()) -> "Sandbox":
        """Runs a sandbox on a free loopback port. The program is by default PAYTEST_PROGRAM, or else sandbox."""
        process = Process(program or os.environ.get("PAYTEST_PROGRAM") or "sandbox", flags)
        return cls(Control(process.url), process)

    @classmethod
    def attach(cls, url: str, token: str = "") -> "Sandbox":
        """Uses a sandbox that is running already."""
        control = Control(url, token)
        if control.call("GET", "/health").get("service") != "paysandbox":
            raise PaytestError(f"{url} is not a sandbox")
        return cls(control)

    def account(self, settings: Mapping[str, object] | None = None) -> Account:
        """Adds an account for one test. The settings have the keys of an account in a config file."""
        return Account(self._control, self._control.call("POST", "/v1/accounts", dict(settings or {}))["name"])

    def close(self) -> None:
        """Stops the sandbox, unless it was only attached to."""
        if self._process:
            self._process.stop()

    def __enter__(self) -> "Sandbox":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
