"""The staff's pages."""

from django.contrib.auth.decorators import user_passes_test
from django.db.models import Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from shop import lacent, payments
from shop.models import Order, Product

staff_only = user_passes_test(lambda user: user.is_staff)


@staff_only
def orders(request: HttpRequest) -> HttpResponse:
    context = {"orders": Order.objects.order_by("-pk")[:50], "products": Product.objects.order_by("pk")}
    return render(request, "staff-orders.html", context)


@staff_only
def order(request: HttpRequest, number: str) -> HttpResponse:
    """Shows an order. Its button does for this order what the reconcile job does for all."""
    order = get_object_or_404(Order.objects.select_related("product"), number=number)
    problem = ""
    if request.method == "POST":
        try:
            payments.update(order)
            return redirect("staff-order", number)
        except lacent.LacentError as error:
            problem = f"Lacent gave no status: {error}"
    context = {
        "order": order,
        "stock_taken": order.stock_moves.aggregate(total=Sum("quantity"))["total"] or 0,
        "problem": problem,
    }
    return render(request, "staff-order.html", context, status=502 if problem else 200)
