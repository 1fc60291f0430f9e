"""The verbs of a test."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from ._control import Control, PaytestError, segment
from ._records import Message, Payment, Rule, to_message, to_payment
from ._timeline import delivered, story, stuck

# In seconds. It is well above a callback's timeout of ten.
PATIENCE = 30


class Account:
    """One test's credentials, payments, rules and clock. As a context manager it closes itself."""

    def __init__(self, control: Control, name: str) -> None:
        self._control = control
        self._path = "/v1/accounts/" + segment(name)
        self._closed = False
        self.name = name
        #: Stands in for every provider's scheme and host. It has no slash at the end.
        self.url = control.url

    def credentials(self) -> dict[str, Any]:
        """Returns the credentials and settings by provider, as in credentials()["inbank"]["apiKey"]."""
        return dict(self._control.call("GET", self._path))

    def configure(self, patch: Mapping[str, object]) -> None:
        """Changes the settings by a JSON merge patch, in which None sets a key back to its default."""
        self._control.call("PATCH", self._path, dict(patch))

    def advance(self, by: str) -> None:
        """Moves the clock by a duration such as "8d", and returns once all that fell due has happened."""
        self._control.call("POST", "/v1/clock/advance", {"by": by}, {"account": self.name})

    def find(self, reference: str) -> Payment:
        """Returns the newest payment that has the shop's reference."""
        query = {"account": self.name, "reference": reference, "limit": "1"}
        payments = self._control.call("GET", "/v1/payments", query=query)["payments"]
        if not payments or payments[0]["reference"] != reference:
            raise PaytestError(f'no payment has the reference "{reference}"{self._refusals()}')
        return to_payment(payments[0])

    def open_link(self, link: str) -> Payment:
        """Begins a payment from a LinkPay link, or returns the payment of EveryPay's payment_link."""
        query = {"account": self.name}
        resolved = self._control.call("POST", "/v1/linkpay/resolve", {"url": link}, query)
        if resolved.get("problem"):
            raise PaytestError(f"LinkPay refuses the link: {resolved['problem']}")
        if resolved["account"] != self.name:
            raise PaytestError(f'the link belongs to the account "{resolved["account"]}", not to "{self.name}"')
        existing = resolved.get("payment") or resolved.get("subscription")
        if existing:
            return to_payment(self._control.call("GET", _payment_path(existing)))
        path = f"/v1/linkpay/links/{segment(resolved['link'])}/payments"
        return to_payment(self._control.call("POST", path, {"values": resolved.get("values", {})}, query))

    def finish(self, id: str, outcome: str, parameters: Mapping[str, object] | None = None) -> Payment:
        """Plays complete, accept, decline, cancel, expire or a provider's own action. It waits for no callback."""
        path = f"{_payment_path(id)}/actions/{segment(outcome)}"
        return to_payment(self._control.call("POST", path, dict(parameters) if parameters else None))

    def await_callback(self, id: str, state: str | None = None, timeout: float = PATIENCE) -> Message:
        """Returns the first callback of a state, or of any, that the shop has answered with 2xx, also earlier.

        It gives up after the timeout in seconds, or once the next attempt is further off than that.
        """
        detail = self._await(id, timeout, lambda seen: delivered(seen, state) is not None or stuck(seen, timeout))
        callback = delivered(detail, state)
        if callback is None:
            wanted = f'callback "{state}"' if state else "callback"
            raise PaytestError(f"the shop has acknowledged no {wanted} of {story(detail)}{self._refusals()}")
        return callback

    def await_state(self, id: str, state: str, timeout: float = PATIENCE) -> Payment:
        """Waits until the payment is in a state, as after the shop's own capture or refund."""
        detail = self._await(id, timeout, lambda seen: bool(seen["state"] == state))
        if detail["state"] != state:
            raise PaytestError(f'waited {timeout} s for the state "{state}" of {story(detail)}{self._refusals()}')
        return to_payment(detail)

    def hold(
        self, *, payment: str | None = None, provider: str | None = None, reference: str | None = None,
        target: str | None = None,
    ) -> Rule:
        """Keeps back callbacks, or the transition that is the target, until the rule is removed."""
        return self._add_rule("hold", payment=payment, provider=provider, reference=reference, target=target)

    def preset(
        self, *, outcome: str, payment: str | None = None, provider: str | None = None, reference: str | None = None,
        target: str | None = None, times: int | None = None,
    ) -> Rule:
        """Chooses an outcome that the amount would otherwise decide."""
        return self._add_rule(
            "preset", outcome=outcome, payment=payment, provider=provider, reference=reference, target=target,
            times=times,
        )

    def fault(
        self, *, payment: str | None = None, provider: str | None = None, reference: str | None = None,
        target: str | None = None, times: int | None = None, status: int | None = None, delay: str | None = None,
        drop: bool | None = None, commit: bool | None = None, bad_signature: bool | None = None,
    ) -> Rule:
        """Makes the shop's API calls fail, or loses its answer to a callback."""
        return self._add_rule(
            "fault", payment=payment, provider=provider, reference=reference, target=target, times=times,
            status=status, delay=delay, drop=drop, commit=commit, badSignature=bad_signature,
        )

    def remove(self, rule: Rule) -> None:
        """Removes a rule. Removing a hold releases what it kept back."""
        self._control.call("DELETE", f"/v1/{segment(rule.kind)}s/{segment(rule.id)}")

    def message(
        self, id: str, *, channel: str | None = None, state: str | None = None,
        fields: Mapping[str, object] | None = None, unsigned: Mapping[str, str] | None = None,
        age: str | None = None, timestamp: int | None = None, nonce: str | None = None,
        signature: str | None = None, key: str | None = None, encodings: Sequence[str] | None = None,
        send: bool | None = None,
    ) -> Message:
        """Builds a callback or a return, genuine or not. With send, it is also delivered once."""
        spec = _given(
            channel=channel, state=state, fields=fields, unsigned=unsigned, age=age, timestamp=timestamp, nonce=nonce,
            signature=signature, key=key, encodings=encodings, send=send,
        )
        built = self._control.call("POST", _payment_path(id) + "/messages", spec)
        if send and "response" not in built:
            raise PaytestError(f"the shop did not answer the message: {built.get('error')}")
        return to_message(built["state"], built)

    def call(self, method: str, path: str, body: object = None, query: Mapping[str, str] | None = None) -> Any:
        """Calls any other route under /_sandbox, and returns its JSON. The path is sent as it is."""
        return self._control.call(method, path, body, query)

    def close(self) -> None:
        """Deletes the account, with all that belongs to it."""
        if not self._closed:
            self._closed = True
            self._control.call("DELETE", self._path)

    def __enter__(self) -> "Account":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _add_rule(self, kind: str, **fields: object) -> Rule:
        return Rule(self._control.call("POST", f"/v1/{kind}s", _given(account=self.name, **fields))["id"], kind)

    def _await(self, id: str, timeout: float, done: Callable[[Any], bool]) -> Any:
        """Returns the payment once it is done, or as it stands when the time is up."""
        deadline = time.monotonic() + timeout
        detail = self._control.call("GET", _payment_path(id))
        while not done(detail):
            left = min(deadline - time.monotonic(), PATIENCE)
            if left <= 0:
                break
            after = detail["timeline"][-1]["seq"] if detail["timeline"] else 0
            query = {"after": str(after), "timeout": f"{math.ceil(left * 1000)}ms"}
            try:
                detail = self._control.call("GET", _payment_path(id) + "/wait", query=query)
            except PaytestError as error:
                if error.status != 408:
                    raise
        return detail

    def _refusals(self) -> str:
        """Lists the last calls that the sandbox refused, which are often why a test fails."""
        query = {"account": self.name, "rejected": "true", "limit": "10000"}
        lines = ""
        for call in self._control.call("GET", "/v1/requests", query=query)["requests"][-5:]:
            request = call["exchange"]["request"]
            whose = "" if call["account"] else " (of no known account)"
            lines += f"\nRefused{whose}: {request['method']} {request['url']}: {call.get('hint', call['cause'])}"
        return lines


def _payment_path(id: str) -> str:
    return "/v1/payments/" + segment(id)


def _given(**fields: object) -> dict[str, object]:
    return {name: value for name, value in fields.items() if value is not None}
