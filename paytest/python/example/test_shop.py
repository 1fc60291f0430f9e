from paytest import Account

from shop import Shop


def test_a_paid_order_is_settled(account: Account, shop: Shop) -> None:
    payment = account.open_link(shop.check_out("order-1"))
    account.finish(payment.id, "accept")
    account.await_callback(payment.id, "settled")
    assert shop.orders["order-1"] == "settled"


def test_a_late_callback_settles_the_order(account: Account, shop: Shop) -> None:
    payment = account.open_link(shop.check_out("order-1"))
    hold = account.hold(payment=payment.id)
    account.finish(payment.id, "accept")
    account.advance("1h")
    assert shop.orders["order-1"] == "initial"

    account.remove(hold)
    account.await_callback(payment.id)
    assert shop.orders["order-1"] == "settled"


def test_a_forged_callback_settles_nothing(account: Account, shop: Shop) -> None:
    payment = account.open_link(shop.check_out("order-1"))
    account.message(payment.id, fields={"payment_state": "settled"}, send=True)
    assert shop.orders["order-1"] == "initial"


def test_a_callback_is_refused_while_the_gateway_is_down(account: Account, shop: Shop) -> None:
    payment = account.open_link(shop.check_out("order-1"))
    account.fault(payment=payment.id, target="status", status=503)
    assert account.message(payment.id, send=True).status == 502
