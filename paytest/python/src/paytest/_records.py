"""What the helpers return."""

import base64
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Payment:
    """A payment or a subscription, as it stood when it was returned."""

    id: str  # the provider's own
    provider: str  # inbank, lacent or linkpay, which includes EveryPay's API
    reference: str  # the shop's
    amount: int  # in cents
    state: str  # in the provider's words


@dataclass(frozen=True)
class Message:
    """A callback or a return."""

    state: str  # what it announces
    method: str
    url: str
    headers: dict[str, str]
    body: bytes
    status: int | None  # of the shop's answer; None if it was not sent


@dataclass(frozen=True)
class Rule:
    """A hold, a preset or a fault."""

    id: str
    kind: str


def to_payment(record: Any) -> Payment:
    return Payment(record["id"], record["provider"], record["reference"], record["amount"], record["state"])


def to_message(state: str, exchange: Any) -> Message:
    request = exchange["request"]
    body = request.get("body", "")
    return Message(
        state=state,
        method=request["method"],
        url=request["url"],
        headers={name: ", ".join(values) for name, values in request.get("header", {}).items()},
        body=body.encode() if isinstance(body, str) else base64.b64decode(body["base64"]),
        status=exchange.get("response", {}).get("status"),
    )
