# Drives the shop through the forms that its customers and staff use.
shop:
  url: http://127.0.0.1:${SHOP_PORT:-8000}
  providers: [lacent]
  notificationUrls: {lacent: /lacent/notification/}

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
