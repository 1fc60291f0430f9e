from decimal import Decimal

from django.db import models
from django.utils.crypto import get_random_string


def new_number() -> str:
    """The number opens the order's page, so it must not be guessable."""
    return str(get_random_string(16, "ABCDEFGHJKLMNPQRSTUVWXYZ23456789"))


class Product(models.Model):
    name = models.CharField(max_length=100, unique=True)
    price = models.DecimalField(max_digits=8, decimal_places=2)
    # Stock is taken on payment, so it is negative if the last item was sold twice.
    stock = models.IntegerField()

    def __str__(self) -> str:
        return f"{self.name}, €{self.price}"


class Status(models.TextChoices):
    OPEN = "open"
    PAID = "paid"
    FAILED = "failed"


class Order(models.Model):
    number = models.CharField(max_length=16, unique=True, default=new_number)
    placed = models.DateTimeField(auto_now_add=True)
    product = models.ForeignKey(Product, on_delete=models.PROTECT)
    total: Decimal = models.DecimalField(max_digits=8, decimal_places=2)
    status = models.CharField(max_length=10, choices=Status.choices, default=Status.OPEN)
    confirmation_sent = models.BooleanField(default=False)

    first_name = models.CharField(max_length=100)
    last_name = models.CharField(max_length=200)
    email = models.EmailField()
    street = models.CharField(max_length=50)
    house_number = models.CharField(max_length=10)
    postal_code = models.CharField(max_length=10)
    city = models.CharField(max_length=50)

    payment_request_id = models.CharField(max_length=36, unique=True, null=True)
    payment_url = models.URLField(max_length=2000, blank=True)

    @property
    def cents(self) -> int:
        return int(self.total * 100)


class Shipment(models.Model):
    """A parcel for the warehouse to pack."""

    order = models.ForeignKey(Order, on_delete=models.PROTECT, related_name="shipments")
    created = models.DateTimeField(auto_now_add=True)


class StockMove(models.Model):
    """Why a product's stock went down."""

    order = models.ForeignKey(Order, on_delete=models.PROTECT, related_name="stock_moves")
    quantity = models.PositiveIntegerField()
