"""Steers paysandbox from a shop's own tests."""

from ._account import Account
from ._control import PaytestError
from ._records import Message, Payment, Rule
from ._sandbox import Sandbox

__all__ = ["Account", "Message", "Payment", "PaytestError", "Rule", "Sandbox"]
