"""The shopper's pages."""

import logging

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_GET, require_POST

from shop import lacent
from shop.models import Order, Product, Status

log = logging.getLogger(__name__)


class CheckoutForm(forms.ModelForm):
    product = forms.ModelChoiceField(Product.objects.filter(stock__gt=0).order_by("pk"), empty_label=None)
    postal_code = forms.RegexField(r"^[0-9]{4} ?[A-Z]{2}$", help_text="Such as 1234 AB")

    class Meta:
        model = Order
        fields = ["product", "first_name", "last_name", "email", "street", "house_number", "postal_code", "city"]


def checkout(request: HttpRequest) -> HttpResponse:
    form = CheckoutForm(request.POST or None)
    if not form.is_valid():
        return render(request, "checkout.html", {"form": form})
    form.instance.total = form.cleaned_data["product"].price
    return redirect("order", form.save().number)


@require_GET
def order(request: HttpRequest, number: str) -> HttpResponse:
    """This is also Lacent's cancel URL. A visit is unsigned, and so changes nothing."""
    return render(request, "order.html", {"order": get_object_or_404(Order, number=number)})


@require_POST
def pay(request: HttpRequest, number: str) -> HttpResponse:
    order = get_object_or_404(Order, number=number)
    if order.status != Status.OPEN:
        return redirect("order", number)
    if order.payment_request_id is None:
        try:
            request_id, url = lacent.create_payment_request(
                order,
                return_url=request.build_absolute_uri(reverse("return")),
                cancel_url=request.build_absolute_uri(reverse("order", args=[number])),
            )
        except lacent.LacentError as error:
            log.warning("order %s: %s", number, error)
            problem = "Lacent could not start the payment. Please try again."
            return render(request, "order.html", {"order": order, "problem": problem}, status=502)
        # After a double click, both requests lead to the payment that was stored first.
        unstarted = Order.objects.filter(pk=order.pk, payment_request_id=None)
        unstarted.update(payment_request_id=request_id, payment_url=url)
        order.refresh_from_db()
    return redirect(order.payment_url)
