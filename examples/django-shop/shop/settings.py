"""The defaults fit a sandbox on this machine. None of them is fit for production."""

from os import environ

SECRET_KEY = environ.get("SECRET_KEY", "only-for-trying-the-shop")
ALLOWED_HOSTS = environ.get("ALLOWED_HOSTS", "127.0.0.1,localhost").split(",")
ADMIN_PASSWORD = environ.get("ADMIN_PASSWORD", "demo-admin")

LACENT_URL = environ.get("SANDBOX_URL", "http://127.0.0.1:8642").rstrip("/")
LACENT_MERCHANT_ID = environ.get("LACENT_MERCHANT_ID", "merchant-1")
LACENT_USERNAME = environ.get("LACENT_USERNAME", "merchant-1")
LACENT_PASSWORD = environ.get("LACENT_PASSWORD", "sandbox-password")
LACENT_SECRET = environ.get("LACENT_SECRET", "sandbox-secret")

# The driver itself reads PGHOST, PGPORT, PGUSER and PGPASSWORD.
DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.postgresql",
        "NAME": environ.get("PGDATABASE", "shop"),
        "CONN_MAX_AGE": 600,
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

EMAIL_HOST = environ.get("EMAIL_HOST", "127.0.0.1")
EMAIL_PORT = int(environ.get("EMAIL_PORT", "2525"))
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = "shop@example.com"

INSTALLED_APPS = ["django.contrib.auth", "django.contrib.contenttypes", "django.contrib.sessions", "shop"]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "shop.urls"
TEMPLATES = [{"BACKEND": "django.template.backends.django.DjangoTemplates", "APP_DIRS": True}]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "staff-orders"
USE_I18N = False
USE_TZ = True
TIME_ZONE = "UTC"
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"console": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["console"], "level": "INFO"},
}
