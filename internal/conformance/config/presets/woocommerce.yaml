# How `conformance` drives a test copy of a WooCommerce shop that takes payments
# through EveryPay. Nothing is installed in the shop.
# docs/woocommerce.md has the steps, and docs/conformance-yaml.md every key.
#
# Set these variables, or write their values in below:
#   WOO_URL       the shop's address, as WordPress has it under Settings > General
#   WOO_USER      an administrator or a shop manager, if not admin
#   WOO_PASSWORD  that user's password
#   WOO_PRODUCT   the id of a virtual product that costs 0.01 and tracks its stock
#   WOO_GATEWAY   the payment method's id at the checkout, if not everypay_card
#   WOO_CHECKOUT  the slug of the page with the classic checkout, if not checkout

shop:
  url: ${WOO_URL:-http://shop.localhost:8080}
  providers: [everypay]
  notificationUrls:
    # The plugin's settings page shows this as the Callback Notification URL.
    everypay: /?wc-api=WC_Gateway_Everypay

# The plugin always calls https://igw-demo.every-pay.com. Point that name at this
# address, and have PHP trust sandbox-data/ca.pem, which the first check writes.
sandbox:
  tlsListen: 127.0.0.1:443
  data: sandbox-data

# These may appear in reports.
notSecret: [WOO_USER, WOO_PRODUCT, WOO_GATEWAY, WOO_CHECKOUT]

sessions:
  admin:
    login:
      - get: /wp-login.php
      - submit: "#loginform"
        form:
          log: ${WOO_USER:-admin}
          pwd: ${WOO_PASSWORD}
        follow: false
        extract:
          error: {css: "#login_error"}
      - get: /wp-admin/admin-ajax.php?action=rest-nonce
        extract:
          restNonce: {regex: '^\w+$'}
    headers: {X-WP-Nonce: "{{restNonce}}"}

hooks:
  start:
    # The product costs one cent, so its quantity sets the amount.
    - post: /?wc-ajax=add_to_cart
      form:
        product_id: ${WOO_PRODUCT}
        quantity: "{{amount}}"
      extract:
        error:
          json: error
          map: {"true": WooCommerce did not put WOO_PRODUCT in the cart; check its id and its stock}
    - get: /?pagename=${WOO_CHECKOUT:-checkout}
      extract:
        checkoutNonce: {css: "[name=woocommerce-process-checkout-nonce]", attr: value}
    # This is the request that the checkout's script makes. Add any field that your checkout requires.
    - post: /?wc-ajax=checkout
      form:
        woocommerce-process-checkout-nonce: "{{checkoutNonce}}"
        payment_method: ${WOO_GATEWAY:-everypay_card}
        "${WOO_GATEWAY:-everypay_card}[method]": card
        billing_first_name: "{{firstName}}"
        billing_last_name: "{{lastName}}"
        billing_email: "{{email}}"
        billing_phone: "+3725550100"
        billing_address_1: Testi 1
        billing_city: Tallinn
        billing_postcode: "10111"
        billing_country: EE
        terms: "on"
      extract:
        id: {json: order_id}
        redirectUrl: {json: redirect}
        # The first notice, without the list around it.
        error: {json: messages, regex: '(?s)^(?:.*?<li[^>]*>)?\s*(.*?)\s*(?:</li>.*)?$'}
    # Taxes and fees may have added to the total.
    - get: /?rest_route=/wc/v3/orders/{{id}}&_fields=total
      as: admin
      extract:
        amount: {json: total, decimal: true}

  read:
    - get: /?rest_route=/wc/v3/orders/{{id}}&_fields=status,refunds
      as: admin
      extract:
        status: {json: status}
        refunded: {json: "refunds.#.total", sum: true}
    # WooCommerce adds a note each time it does something to an order. The notes are
    # in the site's language, and these patterns are for English.
    - get: /?rest_route=/wc/v3/orders/{{id}}/notes&_fields=note
      as: admin
      extract:
        # Each time that the order was released for shipping. The last two
        # patterns are the notes that WooCommerce writes since version 10.4.
        fulfilments:
          json: "#.note"
          count: true
          regex: 'Order status changed from (?:Pending payment|On hold|Failed|Cancelled|Refunded) to (?:Processing|Completed)\.$|^Payment via .+ \(.+\)\.$|^Payment complete\.$'
        stockReductions: {json: "#.note", count: true, regex: '^Stock levels reduced:'}
    # WooCommerce rightly takes stock for an unpaid order that is on hold, so only a paid order's is counted.
    - when: {status: [processing, completed, refunded]}
      set: {effects.stock: "{{stockReductions}}"}

  # If the order's page has a button that refunds through your gateway, take the
  # comment marks off this hook. Version 1.3.11 of EveryPay's plugin has none.
  # refund:
  #   - post: /?rest_route=/wc/v3/orders/{{id}}/refunds
  #     as: admin
  #     json: {amount: "{{amount|decimal|text}}", api_refund: true}

statuses:
  pending: pending
  on-hold: pending
  processing: paid
  completed: paid
  refunded: paid
  failed: failed
  cancelled: failed

# The plugin's test credentials, if they are not those of the sandbox's demo account.
# account:
#   linkpay: {apiUsername: "${EVERYPAY_USERNAME}", apiSecret: "${EVERYPAY_SECRET}"}
