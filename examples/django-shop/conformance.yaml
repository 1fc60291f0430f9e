# Drives the shop through the forms that its customers and staff use.
shop:
  url: http://127.0.0.1:${SHOP_PORT:-8000}
  providers: [lacent]
  notificationUrls: {lacent: /lacent/notification/}
  # The suite runs the shop, so that it can kill it halfway through a payment.
  command: [gunicorn]
  env:
    PGHOST: 127.0.0.1
    PGPORT: ${RELAY_PORT:-15432}
    PGSSLMODE: disable # so that a finding can show the statements
    EMAIL_PORT: ${EMAIL_PORT:-2525}

# It also stands between the shop and PostgreSQL, and is its mail server.
services:
  db: {listen: "${RELAY_PORT:-15432}", upstream: "${PGHOST:-127.0.0.1}:${PGPORT:-5432}"}
  mail: {smtp: "${EMAIL_PORT:-2525}"}

sessions:
  staff:
    login:
      - get: /staff/login/
      - submit: "#login"
        form: {username: admin, password: "${ADMIN_PASSWORD:-demo-admin}"}

hooks:
  start:
    - get: /
    - submit: "#checkout"
      form:
        first_name: "{{firstName}}"
        last_name: "{{lastName}}"
        email: "{{email}}"
        street: Voorbeeldstraat
        house_number: "1"
        postal_code: 1234 AB
        city: Zwolle
      extract:
        id: {css: "#number"}
        amount: {css: "#total", decimal: true} # the shop sets its own prices
    - submit: "#pay"
      extract:
        redirectUrl: {header: Location}
        error: {css: "#problem"}

  read:
    - get: /staff/orders/{{id}}/
      as: staff
      extract:
        status: {css: "#status"}
        fulfilments: {css: "#shipments"}
        effects.stock: {css: "#stock"}

  reconcile:
    - get: /staff/orders/{{id}}/
      as: staff
    - submit: "#reconcile"
      as: staff

statuses: {open: pending}
