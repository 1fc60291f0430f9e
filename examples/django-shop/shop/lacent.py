"""Lacent's merchant API and its three signatures."""

import base64
import hmac
import json
import time
import uuid
from collections.abc import Mapping
from dataclasses import dataclass
from http.client import HTTPException
from urllib.parse import quote
from urllib.request import Request, urlopen

from django.conf import settings

from shop.models import Order

TIMEOUT_SECONDS = 5
END_STATES = {"Accepted", "Rejected", "Cancelled"}


class LacentError(Exception):
    """A call failed, or its answer cannot be believed."""


class NotGenuine(LacentError):
    """A message is wrongly signed or unreadable."""


@dataclass(frozen=True)
class Decision:
    payment_request_id: str
    state: str
    cents: int


def create_payment_request(order: Order, return_url: str, cancel_url: str) -> tuple[str, str]:
    """Returns the request's id, and where to send the shopper."""
    address = {
        "countryCode": "NL",
        "street": order.street,
        "houseNumber": order.house_number,
        "postalCode": order.postal_code,
        "city": order.city,
    }
    line = {
        "merchantLineReference": str(order.product.pk),
        "description": order.product.name,
        "itemPrice": order.cents,
        "numberOfItems": 1,
    }
    request = {
        "merchantRequestReference": order.number,
        "paymentMethod": "Credit",
        "requestedPaymentAmount": order.cents,
        "merchant": {"merchantId": settings.LACENT_MERCHANT_ID, "merchantName": "Example bike shop"},
        "applicant": {
            "gender": "Unknown",
            "firstName": order.first_name,
            "lastName": order.last_name,
            "emailAddress": order.email,
        },
        "invoiceAddress": address,
        "delivery": {"deliveryMethod": "DHL", "deliveryAddress": address},
        "lines": [line],
        "routing": {"callbackUrl": return_url, "cancelUrl": cancel_url},
    }
    answer = _call("POST", "/merchant-api/online/v1/payment-requests", json.dumps(request).encode())
    return _field(answer, "paymentRequestId"), _field(answer, "redirectUrl")


def query_status(payment_request_id: str) -> Decision:
    return _decision(_call("GET", "/merchant-api/v1/status/" + quote(payment_request_id, safe="")))


def read_notification(header: str, body: bytes) -> Decision:
    return _decision(_verified(header, body))


def read_return(query: Mapping[str, str]) -> Decision:
    signed = ";".join(f"{name}={query[name]}" for name in sorted(query) if name != "shaSign")
    _check(query.get("shaSign", ""), signed.encode())
    return _decision(query)


def _call(method: str, path: str, body: bytes = b"") -> Mapping[str, object]:
    merchant = settings.LACENT_MERCHANT_ID
    nonce = uuid.uuid4()
    timestamp = int(time.time())
    signature = _sign(f"{merchant};{timestamp};{nonce};{path};".encode() + body)
    basic = base64.b64encode(f"{settings.LACENT_USERNAME}:{settings.LACENT_PASSWORD}".encode()).decode()

    request = Request(settings.LACENT_URL + path, body or None, {"Content-Type": "application/json"}, method=method)
    request.add_unredirected_header("Authorization", f"Basic {basic}")
    request.add_unredirected_header("X-Authorization", f"hmac {merchant}:{signature}:{nonce}:{timestamp}")
    try:
        with urlopen(request, timeout=TIMEOUT_SECONDS) as response:
            return _verified(response.headers.get("X-Authorization", ""), response.read())
    except (OSError, HTTPException) as error:
        raise LacentError(f"{method} {path}: {error}") from error


def _verified(header: str, body: bytes) -> Mapping[str, object]:
    """Checks an answer or a notification over its raw bytes, and only then parses it."""
    parts = header.removeprefix("hmac ").split(":")
    if not header.startswith("hmac ") or len(parts) != 3:
        raise NotGenuine("X-Authorization is missing or malformed")
    signature, nonce, timestamp = parts
    _check(signature, f"{settings.LACENT_MERCHANT_ID};{timestamp};{nonce};".encode() + body)
    try:
        return dict(json.loads(body))
    except (TypeError, ValueError) as error:
        raise NotGenuine("the body is not a JSON object") from error


def _sign(content: bytes) -> str:
    return base64.b64encode(hmac.digest(settings.LACENT_SECRET.encode(), content, "sha256")).decode()


def _check(signature: str, content: bytes) -> None:
    if not hmac.compare_digest(signature.encode(), _sign(content).encode()):
        raise NotGenuine("the signature is wrong")


def _field(message: Mapping[str, object], name: str) -> str:
    if message.get(name) is None:
        raise NotGenuine(f"{name} is missing")
    return str(message[name])


def _decision(message: Mapping[str, object]) -> Decision:
    cents = _field(message, "requestedPaymentAmount")
    if not cents.isdecimal():
        raise NotGenuine("requestedPaymentAmount is not in cents")
    return Decision(_field(message, "paymentRequestId"), _field(message, "decision"), int(cents))
