from collections.abc import Iterator

import pytest
from paytest import Account, Sandbox

from shop import Shop


@pytest.fixture(scope="session")
def sandbox() -> Iterator[Sandbox]:
    with Sandbox.open() as sandbox:
        yield sandbox


@pytest.fixture
def account(sandbox: Sandbox) -> Iterator[Account]:
    with sandbox.account() as account:
        yield account


@pytest.fixture
def shop(account: Account) -> Iterator[Shop]:
    linkpay = account.credentials()["linkpay"]
    shop = Shop(account.url, linkpay["apiUsername"], linkpay["apiSecret"])
    account.configure({"linkpay": {"notificationUrl": shop.url + "/notify"}})
    yield shop
    shop.close()
