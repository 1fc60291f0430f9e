from django.core.management.base import BaseCommand, CommandError
from django.db.models import Q

from shop import lacent, payments
from shop.models import Order, Status


class Command(BaseCommand):
    help = "Asks Lacent about open orders, and sends missing confirmations. Run it from cron."

    def handle(self, *args: object, **options: object) -> None:
        unfinished = Q(status=Status.OPEN) | Q(status=Status.PAID, confirmation_sent=False)
        failures = 0
        for order in Order.objects.filter(unfinished):
            try:
                payments.update(order)
            except lacent.LacentError as error:
                self.stderr.write(f"order {order.number}: {error}")
                failures += 1
        if failures:
            raise CommandError(f"Lacent gave no status for {failures} of the orders.")
