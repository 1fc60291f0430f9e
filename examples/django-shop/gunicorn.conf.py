import os

from django.core.management import call_command
from django.db import connections

wsgi_app = "shop.wsgi"
bind = os.environ.get("SHOP_HOST", "127.0.0.1") + ":" + os.environ.get("SHOP_PORT", "8000")
workers = 2
threads = 8
keepalive = 0
preload_app = True


def on_starting(server: object) -> None:
    call_command("prepare")
    # The workers are forked from this process, and must not share its connection.
    connections.close_all()
