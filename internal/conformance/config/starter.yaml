# How `conformance` drives your shop through the routes that it already has.
# Fit the routes and selectors below to your shop, and run `conformance check`
# until it finds nothing missing. Then `conformance run` gives the verdict.
# Every key is described in docs/conformance-yaml.md. Flags beat this file.
# ${NAME} and ${NAME:-default} read the environment.

shop:
  url: http://localhost:3000
  providers: [inbank] # and lacent, linkpay, everypay
  # approval: portal # if staff approve contracts in Inbank's Partner Portal
  # actions: [barcode, subscription] # if the start hook handles those kinds
  # notificationUrls: # where Lacent's, LinkPay's and EveryPay's callbacks go
  #   lacent: /callbacks/lacent
  #   linkpay: /callbacks/linkpay
  #   linkpaySubscription: /callbacks/linkpay-subscription
  #   everypay: /callbacks/everypay
  # command: [npm, start] # the harness starts, kills and stops the shop
  # env: {DB_PORT: "15432", SMTP_PORT: "2525"}
  # logs: [var/shop.log]

# Point the shop at these, and the suite counts its mails and forces its races: see docs/races.md.
# services:
#   db: {listen: 127.0.0.1:15432, upstream: 127.0.0.1:5432}
#   mail: {smtp: 127.0.0.1:2525}

# Who else a step can be made as. Each has cookies apart from the shopper's.
sessions:
  admin:
    login:
      - get: /admin/login
      - submit: form
        form:
          username: admin
          password: ${SHOP_ADMIN_PASSWORD:-admin}
    # Or, instead of a login:
    # basic: {user: admin, password: "${SHOP_ADMIN_PASSWORD}"}
    # headers: {Authorization: "Bearer ${SHOP_TOKEN}"}

hooks:
  # Place an order as a shopper does, up to the redirect to the provider.
  # It has {{provider}}, {{kind}}, {{reference}}, {{firstName}}, {{lastName}},
  # {{email}}, {{amount}} in cents and {{amount|decimal}} in euros.
  start:
    - get: /checkout
    # submit sends a form of the last page, with its hidden fields and CSRF token.
    # An API would be `post: /api/orders`, with `json:` in place of `form:`.
    - submit: form
      form:
        email: "{{email}}"
        name: "{{firstName}} {{lastName}}"
        payment_method: "{{provider}}"
      extract:
        redirectUrl: {header: Location}
    - get: /account/orders
      extract:
        id: {css: "a.order", attr: href, regex: '/orders/(\d+)'}
        # The order's total. Without it, a shop with its own prices or fees
        # cannot have the amount that reaches the provider checked.
        # amount: {css: ".order-total", decimal: true}

  # Read the order from the shop's own records.
  read:
    - get: /admin/orders/{{id}}
      as: admin
      extract:
        status: {css: "#status"}
        # How many times one side effect, such as the shipment, really ran.
        fulfilments: {css: ".shipment", count: true}
        # effects.invoices: {css: ".invoice", count: true} # any others, each by a name
        # refunded: {css: "#refunded", decimal: true} # with a refund hook
        # access: {css: "#member", map: {"yes": true, "no": false}} # of a subscriber

  # The other hooks are optional, and each adds scenarios.
  # If staff press a button to approve an Inbank contract:
  # approve:
  #   - get: /admin/orders/{{id}}
  #     as: admin
  #   - submit: "form#approve"
  #     as: admin

  # To refund {{amount}} of a Lacent order:
  # refund:
  #   - get: /admin/orders/{{id}}
  #     as: admin
  #   - submit: "form#refund"
  #     as: admin
  #     form: {amount: "{{amount|decimal}}"}

  # The job that polls the provider. A step can be a command too.
  # reconcile:
  #   - run: [php, bin/console, "payments:poll", "{{id}}"]

# The shop's status words, and what each means: pending, paid or failed.
statuses:
  awaiting payment: pending
  shipped: paid
  cancelled: failed

# The credentials that the shop has, if they are not the demo account's.
# account:
#   inbank:
#     apiKey: ${INBANK_API_KEY:-e93174d3b9158a01c861c65fab0e7f96}
#   linkpay:
#     callbackStyle: form-sha1 # or form-sha256, or reference

# The euros of an ordinary order, for all providers or for one.
# amounts: {default: 240.00, inbank: 450.00}

# sandbox:
#   listen: 127.0.0.1:8642 # or, to use a running one, url: http://127.0.0.1:8642

# run:
#   concurrency: 32 # scenarios at once
#   timeout: 10s
