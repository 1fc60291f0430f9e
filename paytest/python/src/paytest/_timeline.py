"""Reads a payment's timeline and its queue of callbacks."""

import re
from datetime import datetime
from typing import Any

from ._records import Message, to_message


def delivered(detail: Any, state: str | None) -> Message | None:
    """Returns the first acknowledged callback that announces the state, or any state if none is given."""
    for callback in detail["callbacks"]:
        if callback["status"] != "delivered" or (state and callback["state"] != state):
            continue
        for event in reversed(detail["timeline"]):
            if event["kind"] == "callback" and event.get("callback") == callback["id"] and "exchange" in event:
                return to_message(callback["state"], event["exchange"])
    return None


def stuck(detail: Any, timeout: float) -> bool:
    """Tells whether the callback at the head of the queue waits for a retry that is too far off."""
    for callback in detail["callbacks"]:
        if callback["status"] == "retrying":
            return _seconds(callback["due"]) - _seconds(detail["timeline"][-1]["at"]) > timeout
        if callback["status"] in ("queued", "held"):
            break
    return False


def story(detail: Any) -> str:
    lines = [f"payment {detail['id']}, which is {detail['state']}:"]
    lines += [event["summary"] for event in detail["timeline"]]
    lines += [f'Callback {c["id"]} ("{c["state"]}") is {c["status"]}' for c in detail["callbacks"]]
    return "\n\t".join(lines)


def _seconds(moment: str) -> float:
    # strptime cannot read nanoseconds.
    return datetime.strptime(re.sub(r"\.\d+", "", moment), "%Y-%m-%dT%H:%M:%S%z").timestamp()
