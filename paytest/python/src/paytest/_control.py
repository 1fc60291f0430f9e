"""Calls to the control API."""

import http.client
import json
import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import quote, urlencode, urlsplit

# In seconds. Advancing the clock waits for the shop, so a call can take long.
CALL_TIMEOUT = 120


class PaytestError(Exception):
    """A helper could not do its job. The status is that of the control API's refusal, or else None."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


def segment(text: str) -> str:
    """Escapes one part of a path, and refuses what would lead to another route even so."""
    if text in ("", ".", "..") or "/" in text:
        raise PaytestError(f'"{text}" is not an id or a name')
    return quote(text, safe="")


class Control:
    def __init__(self, url: str, token: str = "") -> None:
        if not re.fullmatch(r"https?://[^\s/?#@]+(/[^\s?#]*)?", url):
            raise PaytestError(f'the sandbox\'s URL must be like http://127.0.0.1:8642, not "{url}"')
        if not re.fullmatch(r"[ -~]*", token):
            raise PaytestError("the token has a line break, or another character that a header cannot carry")
        self.url = url.rstrip("/")
        self._token = token

    def call(self, method: str, path: str, body: object = None, query: Mapping[str, str] | None = None) -> Any:
        target = "/_sandbox" + path + ("?" + urlencode(query) if query else "")
        status, answer = self._exchange(method, target, None if body is None else json.dumps(body).encode())
        if status == 204:
            return None
        try:
            record = json.loads(answer)
        except ValueError:
            record = None
        if not isinstance(record, dict):
            raise PaytestError(f"{method} {self.url}{target} answered {status} without a JSON object", status)
        if status >= 300:
            raise PaytestError(f"{method} {path} answered {status}: {record.get('detail', record)}", status)
        return record

    def _exchange(self, method: str, target: str, body: bytes | None) -> tuple[int, bytes]:
        headers = {"Content-Type": "application/json"}
        if self._token:
            headers["Authorization"] = "Bearer " + self._token
        # Unlike urllib, http.client takes no proxy from the environment and follows no redirect.
        try:
            base = urlsplit(self.url)
            connect = http.client.HTTPSConnection if base.scheme == "https" else http.client.HTTPConnection
            connection = connect(base.netloc, timeout=CALL_TIMEOUT)
            try:
                connection.request(method, base.path + target, body, headers)
                response = connection.getresponse()
                return response.status, response.read()
            finally:
                connection.close()
        except (OSError, ValueError, http.client.HTTPException) as error:
            raise PaytestError(f"cannot reach the sandbox at {self.url}: {error}") from None
