# Drives the shop through the forms that its customers and staff use.
shop:
  url: ${SHOP_URL:-http://127.0.0.1:8000}
  providers: [inbank, lacent, linkpay]
  actions: [barcode, subscription]
  notificationUrls:
    lacent: /lacent/notification
    linkpay: /linkpay/payment
    linkpaySubscription: /linkpay/subscription

sessions:
  admin:
    login:
      - get: /admin/login
      - submit: form
        form:
          password: ${ADMIN_PASSWORD:-demo-admin}

hooks:
  start:
    # Online: the checkout form, the review page, and then off to the provider.
    - when: {kind: online}
      set: {payment: "{{provider}}"}
    - when: {kind: subscription}
      set: {payment: club}
    - when: {kind: [online, subscription]}
      get: /
    - when: {kind: [online, subscription]}
      submit: form[action="/checkout"]
      form:
        payment: "{{payment}}"
        first_name: "{{firstName}}"
        last_name: "{{lastName}}"
        email: "{{email}}"
      extract:
        id: {css: "#number"}
        amount: {css: "#total", decimal: true} # the shop sets its own prices
    - when: {kind: [online, subscription]}
      submit: form[action="/pay"]
      extract:
        redirectUrl: {header: Location}
        error: {css: "#problem"}

    # In the store: the till.
    - when: {kind: barcode}
      get: /admin
      as: admin
    - when: {kind: barcode}
      submit: form[action="/admin/till"]
      as: admin
      form:
        amount: "{{amount|decimal}}"
        barcode: "{{barcode}}"
      extract:
        id: {css: "#number"}

  read:
    - get: /admin/order?id={{id}}
      as: admin
      extract:
        status: {css: "#status"}
        fulfilments: {css: "#parcels"}
        refunded: {css: "#refunded", decimal: true}
        access: {css: "#member", map: {"yes": true, "no": false}}

  refund:
    - get: /admin/order?id={{id}}
      as: admin
    - submit: form[action="/admin/refund"]
      as: admin
      form:
        amount: "{{amount|decimal}}"

  reconcile:
    - get: /admin/order?id={{id}}
      as: admin
    - submit: form[action="/admin/reconcile"]
      as: admin

statuses:
  open: pending
  in review: pending
  dispatched: paid
  declined: failed
  abandoned: failed
