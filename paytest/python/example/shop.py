"""Stands in for your shop. It takes EveryPay, and does only what the tests need."""

import base64
import json
import threading
import uuid
from datetime import datetime, timezone
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import Any
from urllib.parse import parse_qs, quote, urlsplit
from urllib.request import ProxyHandler, Request, build_opener


class Shop(HTTPServer):
    def __init__(self, gateway: str, username: str, secret: str) -> None:
        super().__init__(("127.0.0.1", 0), Notifications)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.gateway = gateway
        self.username = username
        self.secret = secret
        self.orders: dict[str, str] = {}
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def check_out(self, reference: str) -> str:
        """Returns the link that the shopper is sent to."""
        self.orders[reference] = "initial"
        payment = self.ask("/payments/oneoff", {
            "api_username": self.username, "account_name": "EUR3D1", "amount": 19.99,
            "order_reference": reference, "customer_url": self.url,
            "nonce": uuid.uuid4().hex, "timestamp": datetime.now(timezone.utc).isoformat(),
        })
        return str(payment["payment_link"])

    def ask(self, path: str, body: object = None) -> Any:
        login = base64.b64encode(f"{self.username}:{self.secret}".encode()).decode()
        headers = {"Authorization": "Basic " + login, "Content-Type": "application/json"}
        request = Request(f"{self.gateway}/api/v4{path}", json.dumps(body).encode() if body else None, headers)
        with build_opener(ProxyHandler({})).open(request) as response:
            return json.load(response)

    def close(self) -> None:
        self.shutdown()
        self.server_close()


class Notifications(BaseHTTPRequestHandler):
    server: Shop

    def do_GET(self) -> None:
        url = urlsplit(self.path)
        if url.path != "/notify":
            self.send_error(404)
            return
        # A callback is not signed, so the shop believes only the gateway.
        reference = quote(parse_qs(url.query)["payment_reference"][0], safe="")
        try:
            payment = self.server.ask(f"/payments/{reference}?api_username={self.server.username}")
        except OSError:
            self.send_error(502)
            return
        self.server.orders[payment["order_reference"]] = payment["payment_state"]
        self.send_response(200)
        self.end_headers()
