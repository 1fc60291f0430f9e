from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import call_command
from django.core.management.base import BaseCommand

from shop.models import Product


class Command(BaseCommand):
    help = "Makes the tables, the products and the user admin, unless they are there."
    requires_system_checks: list[str] = []

    def handle(self, *args: object, **options: object) -> None:
        call_command("migrate", verbosity=0)
        for name, price in [("City bike", "578.95"), ("Folding bike", "849.00")]:
            Product.objects.get_or_create(name=name, defaults={"price": price, "stock": 10_000})
        if not User.objects.filter(username="admin").exists():
            User.objects.create_user("admin", password=settings.ADMIN_PASSWORD, is_staff=True)
