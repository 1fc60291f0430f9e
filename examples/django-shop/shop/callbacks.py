"""What comes from Lacent. The signature is its only credential: there is no session or CSRF token."""

import logging

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_GET, require_POST

from shop import lacent, payments
from shop.models import Order, Status

log = logging.getLogger(__name__)


@csrf_exempt
@require_POST
def notification(request: HttpRequest) -> HttpResponse:
    """Answers 200 only once the work is committed. After a database error Django answers 500."""
    try:
        claim = lacent.read_notification(request.headers.get("X-Authorization", ""), request.body)
    except lacent.NotGenuine as error:
        return _text(f"Refused: {error}.", 400)
    order = Order.objects.filter(payment_request_id=claim.payment_request_id).first()
    if order is None:
        return _text("No order has this payment request.", 200)  # sending it again would not help
    try:
        payments.update(order)
    except lacent.LacentError as error:
        log.warning("order %s: %s", order.number, error)
        return _text("The status query failed.", 503)
    if claim.state in lacent.END_STATES and order.status == Status.OPEN:
        return _text("The status query does not show this decision yet.", 503)
    return _text("OK", 200)


@require_GET
def shopper_return(request: HttpRequest) -> HttpResponse:
    try:
        claim = lacent.read_return(request.GET.dict())
    except lacent.NotGenuine as error:
        return _text(f"Refused: {error}.", 400)
    order = get_object_or_404(Order, payment_request_id=claim.payment_request_id)
    try:
        payments.update(order)
    except lacent.LacentError as error:
        log.warning("order %s is left to the notification: %s", order.number, error)
    return redirect("order", order.number)


def _text(text: str, status: int) -> HttpResponse:
    return HttpResponse(text, status=status, content_type="text/plain")
