"""What a payment does to an order. The notification, the return and the job all come here."""

import logging

from django.core.mail import send_mail
from django.db import transaction
from django.db.models import F

from shop import lacent
from shop.models import Order, Product, Shipment, Status, StockMove

log = logging.getLogger(__name__)


def update(order: Order) -> None:
    """Brings an order in step with Lacent. It is safe to repeat, and to run twice at once."""
    if order.status == Status.OPEN and order.payment_request_id:
        # The call comes before any lock, so that a slow answer holds up nobody else.
        decision = lacent.query_status(order.payment_request_id)
        log.info("order %s: Lacent says %s", order.number, decision.state)
        _record(order, decision)
        order.refresh_from_db()
    if order.status == Status.PAID and not order.confirmation_sent:
        _confirm(order)


@transaction.atomic
def _record(order: Order, decision: lacent.Decision) -> None:
    if (decision.payment_request_id, decision.cents) != (order.payment_request_id, order.cents):
        raise lacent.LacentError(f"the status is of another payment or amount: {decision}")
    # Only one transaction can move the order out of "open". The others change no row.
    still_open = Order.objects.filter(pk=order.pk, status=Status.OPEN)
    if decision.state in ("Rejected", "Cancelled"):
        still_open.update(status=Status.FAILED)
    elif decision.state == "Accepted":
        first = still_open.update(status=Status.PAID)
        if first:
            _fulfil(order)


def _fulfil(order: Order) -> None:
    """Runs in the transaction that marks the order paid, so a crash keeps all of it or none."""
    Shipment.objects.create(order=order)
    StockMove.objects.create(order=order, quantity=1)
    # This comes last, because every order of the product waits for its row.
    Product.objects.filter(pk=order.product_id).update(stock=F("stock") - 1)


def _confirm(order: Order) -> None:
    """Mails in a transaction of its own, so that a failed mail never undoes the payment."""
    try:
        with transaction.atomic():
            # A rival waits for this row. If the mail fails, the mark is rolled back.
            first = Order.objects.filter(pk=order.pk, confirmation_sent=False).update(confirmation_sent=True)
            if first:
                text = f"Dear {order.first_name},\n\nWe have your €{order.total}, and are packing your order.\n"
                send_mail(f"Your order {order.number} is confirmed", text, None, [order.email])
    except OSError as error:
        log.warning("order %s: the confirmation is left to the reconcile job: %s", order.number, error)
