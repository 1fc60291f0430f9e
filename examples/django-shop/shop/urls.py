from django.contrib.auth.views import LoginView
from django.urls import path

from shop import callbacks, staff, storefront

urlpatterns = [
    path("", storefront.checkout, name="checkout"),
    path("orders/<slug:number>/", storefront.order, name="order"),
    path("orders/<slug:number>/pay/", storefront.pay, name="pay"),
    path("lacent/notification/", callbacks.notification),
    path("lacent/return/", callbacks.shopper_return, name="return"),
    path("staff/", staff.orders, name="staff-orders"),
    path("staff/login/", LoginView.as_view(template_name="login.html"), name="login"),
    path("staff/orders/<slug:number>/", staff.order, name="staff-order"),
]
