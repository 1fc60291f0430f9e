"""The helper's own tests, which run in a copy of the example. Those for PHP and Node have the same cases."""

import os
import subprocess
import sys
from urllib.parse import parse_qs

import pytest
from paytest import PaytestError, Sandbox

ODD = "a&account=demo #?/%2F+ü"


def fails(pattern):
    return pytest.raises(PaytestError, match="(?s)" + pattern)


def invoice_link(account, reference):
    token = account.credentials()["linkpay"]["standardLinks"]["invoice"]
    values = {"order_reference": reference, "transaction_amount": "12.50"}
    return account.call("POST", f"/v1/linkpay/links/{token}/sign", {"values": values}, {"account": account.name})["url"]


def test_accounts_are_apart(sandbox, account):
    link = invoice_link(account, "order-1")
    account.open_link(link)
    with sandbox.account() as other:
        with fails('no payment has the reference "order-1"'):
            other.find("order-1")
        with fails("belongs to the account"):
            other.open_link(link)
        other.advance("1h")
        assert account.find("order-1").state == "initial"
    other.close()
    with fails("404"):
        other.credentials()
    account.advance("1h")
    assert account.find("order-1").state == "abandoned"


def test_text_stays_text(account):
    payment = account.open_link(invoice_link(account, ODD))
    assert (payment.reference, payment.amount, payment.provider) == (ODD, 1250, "linkpay")
    assert account.find(ODD) == payment
    with fails("no payment has"):
        account.find("")
    with fails("404"):
        account.await_state(payment.id + "?", "initial")
    for bad in ["", "..", payment.id + "/wait"]:
        with fails("is not an id"):
            account.finish(bad, "accept")


def test_a_fixed_price_and_a_bad_link(account):
    account.configure({"linkpay": {"links": {"python": {"fields": {"transaction_amount": {"value": "7.50"}}}}}})
    assert account.open_link(account.url + "/lp/python").amount == 750
    with fails("LinkPay refuses the link: the signature"):
        account.open_link(invoice_link(account, "order-1").replace("12.50", "1.00"))


def test_presets_and_messages(account, shop):
    payment = account.open_link(invoice_link(account, "order-1"))
    account.preset(provider="linkpay", reference="order-1", outcome="decline")
    assert account.finish(payment.id, "complete").state == "failed"
    message = account.message(payment.id, fields={"order_reference": ODD, "stan": None}, unsigned={})
    form = parse_qs(message.body.decode(), keep_blank_values=True)
    assert (message.method, message.state, message.status) == ("POST", "failed", None)
    assert form["order_reference"] == [ODD] and "stan" not in form
    assert message.headers["Content-Type"].startswith("application/x-www-form-urlencoded")
    with fails("409: .*failed"):
        account.finish(payment.id, "accept")


def test_everypay_refund(account, shop):
    payment = account.finish(account.open_link(shop.check_out("order-1")).id, "accept")
    account.finish(payment.id, "refund", {"amount": 500})
    assert account.await_callback(payment.id, "refunded").url.endswith("event_name=refunded")
    assert account.await_callback(payment.id).state == "settled"
    assert account.await_state(payment.id, "refunded").amount == 1999
    assert account.call("GET", "/v1/payments/" + payment.id)["details"]["refundedAmount"] == 500


def test_a_failed_wait_tells_the_story(account, shop):
    account.configure({"linkpay": {"notificationUrl": shop.url + "/gone"}, "callbacks": {"retries": ["10ms", "2d"]}})
    payment = account.finish(account.open_link(shop.check_out("order-1")).id, "accept")
    with fails("acknowledged no callback .*attempt 2: the shop answered 404.*is retrying"):
        account.await_callback(payment.id, timeout=3600)
    with fails('for the state "voided" .*which is settled.*attempt 1'):
        account.await_state(payment.id, "voided", timeout=0.05)


def test_a_missing_payment_names_the_refused_call(account, shop):
    account.fault(provider="linkpay", target="create", status=503, times=1)
    with pytest.raises(OSError):
        shop.check_out("order-1")
    with fails("Refused: POST .*/payments/oneoff"):
        account.find("order-1")


def test_attaching(monkeypatch):
    with Sandbox.start(flags=["--token", "secret"]) as started:
        with fails("401: .*token"):
            Sandbox.attach(started.url).account()
        with fails("answered 404"):
            Sandbox.attach(started.url + "/elsewhere")
        monkeypatch.setenv("PAYTEST_URL", started.url + "/")
        monkeypatch.setenv("PAYTEST_TOKEN", "secret")
        Sandbox.open().close()
        assert Sandbox.open().account().url == started.url
        with fails("line break"):
            Sandbox.attach(started.url, "secret\n")
    with fails("cannot reach the sandbox"):
        Sandbox.attach(started.url)
    with fails("URL must be like"):
        Sandbox.attach("sandbox")


def test_starting(monkeypatch):
    with fails("cannot run .*PAYTEST_PROGRAM"):
        Sandbox.start("./missing")
    with fails("exited with 2 .*--nonsense"):
        Sandbox.start(flags=["--nonsense"])
    monkeypatch.setenv("SANDBOX_TOKEN", "not meant for it")
    with Sandbox.start() as started:
        started.account().close()


def test_a_forgotten_sandbox_is_stopped():
    script = "import paytest; print(paytest.Sandbox.start().url, end='')"
    url = subprocess.check_output([sys.executable, "-c", script], env=os.environ, text=True)
    with fails("cannot reach the sandbox"):
        Sandbox.attach(url)
