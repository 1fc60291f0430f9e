openapi: 3.0.3
info:
  title: EveryPay's API, as the sandbox serves it
  version: "4"
  description: >-
    Versions 3 and 4. Unknown keys in a request are ignored. An optional key
    whose value breaks its schema is ignored with a warning. Links (/lp) are
    pages for a browser; the manual's pages on LinkPay and EveryPay describe
    them and the callbacks.
servers:
  - url: /
security:
  - basic: []
paths:
  /api/v3/payments/oneoff:
    post:
      operationId: oneoffV3
      x-role: create
      summary: Makes a payment, whose payment_link the payer opens.
      requestBody: {$ref: "#/components/requestBodies/OneOff"}
      responses:
        "201": {$ref: "#/components/responses/Payment"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v3/payments/cit:
    post:
      operationId: citV3
      x-role: cit
      summary: Pays with a stored card, while the customer is present.
      requestBody: {$ref: "#/components/requestBodies/CITWithToken"}
      responses:
        "201": {$ref: "#/components/responses/Payment"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v3/payments/mit:
    post:
      operationId: mitV3
      x-role: mit
      summary: Charges a stored card, with no customer present.
      requestBody: {$ref: "#/components/requestBodies/MITWithToken"}
      responses:
        "201": {$ref: "#/components/responses/Payment"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v3/payments/refund:
    post:
      operationId: refundV3
      x-role: refund
      summary: Pays back some or all of the standing amount.
      requestBody: {$ref: "#/components/requestBodies/Part"}
      responses:
        "200": {$ref: "#/components/responses/Change"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v3/payments/capture:
    post:
      operationId: captureV3
      x-role: capture
      summary: Collects some or all of a reserved amount.
      requestBody: {$ref: "#/components/requestBodies/Part"}
      responses:
        "200": {$ref: "#/components/responses/Change"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v3/payments/void:
    post:
      operationId: voidV3
      x-role: void
      summary: Releases a reserved amount.
      requestBody: {$ref: "#/components/requestBodies/Void"}
      responses:
        "200": {$ref: "#/components/responses/Change"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v3/payments/{payment_reference}:
    get:
      operationId: readPaymentV3
      x-role: status
      summary: The state of one payment.
      parameters:
        - $ref: "#/components/parameters/PaymentReference"
        - $ref: "#/components/parameters/Detailed"
        - $ref: "#/components/parameters/Username"
      responses:
        "200": {$ref: "#/components/responses/Payment"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v3/payments/{payment_reference}/:
    get:
      operationId: readPaymentWithSlashV3
      x-role: status
      x-guess: that a status read may end in a slash
      summary: The same, as one public client writes the path.
      parameters:
        - $ref: "#/components/parameters/PaymentReference"
        - $ref: "#/components/parameters/Detailed"
        - $ref: "#/components/parameters/Username"
      responses:
        "200": {$ref: "#/components/responses/Payment"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v3/processing_accounts/{account_name}:
    get:
      operationId: readProcessingAccountV3
      x-role: account
      summary: A processing account and its payment methods.
      parameters:
        - $ref: "#/components/parameters/AccountName"
        - $ref: "#/components/parameters/Username"
      responses:
        "200": {$ref: "#/components/responses/ProcessingAccount"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v3/shops:
    get:
      operationId: listShopsV3
      x-role: shops
      summary: The account's shops, of which there is one.
      parameters:
        - $ref: "#/components/parameters/Username"
      responses:
        "200": {$ref: "#/components/responses/Shops"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v3/shops/{id}:
    get:
      operationId: readShopV3
      x-role: shops
      summary: A shop and its processing accounts.
      parameters:
        - $ref: "#/components/parameters/ShopID"
        - $ref: "#/components/parameters/Username"
      responses:
        "200": {$ref: "#/components/responses/Shop"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v4/payments/oneoff:
    post:
      operationId: oneoffV4
      x-role: create
      summary: Makes a payment, whose payment_link the payer opens.
      requestBody: {$ref: "#/components/requestBodies/OneOff"}
      responses:
        "201": {$ref: "#/components/responses/Payment"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v4/payments/cit:
    post:
      operationId: citV4
      x-role: cit
      summary: Makes a payment for charge to pay, while the customer is present.
      requestBody: {$ref: "#/components/requestBodies/CIT"}
      responses:
        "201": {$ref: "#/components/responses/Payment"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v4/payments/mit:
    post:
      operationId: mitV4
      x-role: mit
      summary: Makes a payment for charge to pay, with no customer present.
      requestBody: {$ref: "#/components/requestBodies/MIT"}
      responses:
        "201": {$ref: "#/components/responses/Payment"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v4/payments/charge:
    post:
      operationId: chargeV4
      x-role: charge
      summary: Pays an initial payment with a stored card.
      requestBody: {$ref: "#/components/requestBodies/Charge"}
      responses:
        "201": {$ref: "#/components/responses/Payment"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v4/payments/refund:
    post:
      operationId: refundV4
      x-role: refund
      summary: Pays back some or all of the standing amount.
      requestBody: {$ref: "#/components/requestBodies/Part"}
      responses:
        "200": {$ref: "#/components/responses/Change"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v4/payments/capture:
    post:
      operationId: captureV4
      x-role: capture
      summary: Collects some or all of a reserved amount.
      requestBody: {$ref: "#/components/requestBodies/Part"}
      responses:
        "200": {$ref: "#/components/responses/Change"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v4/payments/void:
    post:
      operationId: voidV4
      x-role: void
      summary: Releases a reserved amount.
      requestBody: {$ref: "#/components/requestBodies/Void"}
      responses:
        "200": {$ref: "#/components/responses/Change"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v4/payments/{payment_reference}:
    get:
      operationId: readPaymentV4
      x-role: status
      summary: The state of one payment.
      parameters:
        - $ref: "#/components/parameters/PaymentReference"
        - $ref: "#/components/parameters/Detailed"
        - $ref: "#/components/parameters/Username"
      responses:
        "200": {$ref: "#/components/responses/Payment"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v4/payments/{payment_reference}/:
    get:
      operationId: readPaymentWithSlashV4
      x-role: status
      x-guess: that a status read may end in a slash
      summary: The same, as one public client writes the path.
      parameters:
        - $ref: "#/components/parameters/PaymentReference"
        - $ref: "#/components/parameters/Detailed"
        - $ref: "#/components/parameters/Username"
      responses:
        "200": {$ref: "#/components/responses/Payment"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v4/processing_accounts/{account_name}:
    get:
      operationId: readProcessingAccountV4
      x-role: account
      summary: A processing account and its payment methods.
      parameters:
        - $ref: "#/components/parameters/AccountName"
        - $ref: "#/components/parameters/Username"
      responses:
        "200": {$ref: "#/components/responses/ProcessingAccount"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v4/shops:
    get:
      operationId: listShopsV4
      x-role: shops
      summary: The account's shops, of which there is one.
      parameters:
        - $ref: "#/components/parameters/Username"
      responses:
        "200": {$ref: "#/components/responses/Shops"}
        default: {$ref: "#/components/responses/Refusal"}
  /api/v4/shops/{id}:
    get:
      operationId: readShopV4
      x-role: shops
      summary: A shop and its processing accounts.
      parameters:
        - $ref: "#/components/parameters/ShopID"
        - $ref: "#/components/parameters/Username"
      responses:
        "200": {$ref: "#/components/responses/Shop"}
        default: {$ref: "#/components/responses/Refusal"}
components:
  securitySchemes:
    basic: {type: http, scheme: basic, description: The API username and the API secret.}
  parameters:
    Username: {name: api_username, in: query, required: true, schema: {type: string, minLength: 1}}
    PaymentReference: {name: payment_reference, in: path, required: true, schema: {type: string}}
    Detailed: {name: detailed, in: query, description: With true the answer has detailed_fraud_check_results., schema: {type: string}}
    AccountName: {name: account_name, in: path, required: true, schema: {type: string}}
    ShopID: {name: id, in: path, required: true, schema: {type: string}}
  requestBodies:
    OneOff:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [api_username, nonce, timestamp, account_name, amount, order_reference, customer_url]
            properties: &payment
              api_username: &username {type: string, description: The same as in the Basic authentication.}
              nonce: &nonce {type: string, description: A text that no earlier request has had.}
              timestamp: &timestamp {type: string, description: The present time in ISO 8601.}
              account_name: {type: string, description: "A processing account, such as EUR3D1."}
              amount: &amount
                title: an amount such as 10.50, as a number or a string
                oneOf: [{type: number}, {type: string}]
              order_reference:
                allOf:
                  - {type: string, minLength: 1}
                  - {type: string, maxLength: 2000, x-guess: how long an order_reference can be}
              customer_url: {type: string, description: Where the payer is sent back to. Not used by mit.}
              email: {type: string, maxLength: 320}
              customer_ip: {type: string, maxLength: 100}
              merchant_ip: {type: string, description: Only for mit.}
              locale: {type: string, enum: [en, et, fi, de, lv, lt, ru, es, sv, da, pl, it, fr, nl, pt, "no"]}
              preferred_country: {type: string, enum: [EE, LV, LT]}
              payment_description:
                title: "letters, digits and / - ? : ( ) . , ' +"
                type: string
                maxLength: 65
                pattern: "^[A-Za-z0-9/?:().,'+ -]*$"
              request_token: {type: boolean, description: Stores the card. Only for oneoff.}
              token_agreement: {type: string, enum: [unscheduled, recurring]}
              token_consent_agreed: {type: boolean}
              token: {type: string, description: A stored card's. Only for cit and mit in version 3.}
              mobile_payment: {type: boolean}
              skin_name: {type: string}
              integration_details: {type: object}
              billing_city: &addressLine {type: string, maxLength: 50}
              billing_line1: *addressLine
              billing_line2: *addressLine
              billing_line3: *addressLine
              billing_country: {type: string}
              billing_state: {type: string}
              billing_postcode: {type: string, maxLength: 16}
              shipping_city: *addressLine
              shipping_line1: *addressLine
              shipping_line2: *addressLine
              shipping_line3: *addressLine
              shipping_country: {type: string}
              shipping_state: {type: string}
              shipping_code: {type: string, maxLength: 16}
    CIT:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [api_username, nonce, timestamp, account_name, amount, order_reference, customer_url, token_agreement]
            properties: *payment
    CITWithToken:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [api_username, nonce, timestamp, account_name, amount, order_reference, customer_url, token_agreement, token]
            properties: *payment
    MIT:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [api_username, nonce, timestamp, account_name, amount, order_reference, merchant_ip, token_agreement]
            properties: *payment
    MITWithToken:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [api_username, nonce, timestamp, account_name, amount, order_reference, merchant_ip, token_agreement, token]
            properties: *payment
    Charge:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [api_username, nonce, timestamp, payment_reference, token_details]
            properties:
              api_username: *username
              nonce: *nonce
              timestamp: *timestamp
              payment_reference: {type: string}
              token_details:
                type: object
                required: [token]
                properties:
                  token: {type: string}
    Part:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [api_username, nonce, timestamp, payment_reference, amount]
            properties:
              api_username: *username
              nonce: *nonce
              timestamp: *timestamp
              payment_reference: {type: string}
              amount: *amount
    Void:
      required: true
      content:
        application/json:
          schema:
            type: object
            required: [api_username, nonce, timestamp, payment_reference]
            properties:
              api_username: *username
              nonce: *nonce
              timestamp: *timestamp
              payment_reference: {type: string}
              reason: {type: string}
  responses:
    Payment:
      description: The payment.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Payment"}
    Change:
      description: The payment as the request has left it.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Change"}
    ProcessingAccount:
      description: The processing account.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/ProcessingAccount"}
    Shops:
      description: The shops.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Shops"}
    Shop:
      description: The shop.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Shop"}
    Refusal:
      description: "400: it cannot be read. 401: wrong credentials, nonce or timestamp. 404: no such thing. 422: it cannot be done."
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Refusal"}
  schemas:
    Refusal:
      type: object
      additionalProperties: false
      required: [error]
      properties:
        error: {$ref: "#/components/schemas/Error"}
    Error:
      type: object
      required: [code, message]
      properties:
        code: {type: integer, nullable: true}
        message: {type: string, nullable: true}
    State:
      type: string
      description: Only an attempt through a link can be cancelled.
      enum: [initial, waiting_for_3ds_response, waiting_for_sca, sent_for_processing, authorised, settled, failed,
        cancelled, abandoned, voided, refunded, chargebacked]
    Method:
      type: object
      additionalProperties: false
      required: [source, display_name, country_code, logo_url]
      properties:
        source: {type: string}
        display_name: {type: string}
        country_code: {type: string, nullable: true}
        logo_url: {type: string}
        payment_link: {type: string, description: In a payment.}
        card_acceptor_id: {type: string, description: In a processing account.}
        terminal_id: {type: string, description: In a processing account.}
    ProcessingAccount:
      type: object
      additionalProperties: false
      required: [account_name, currency, support_3ds, capture_delay_days, bav_required]
      properties:
        api_username: {type: string}
        account_name: {type: string}
        currency: {type: string}
        support_3ds: {type: boolean}
        capture_delay_days: {type: integer}
        bav_required: {type: boolean}
        pre_auth: {type: boolean}
        pre_authorisation: {type: boolean, description: The name that pre_auth has within a shop.}
        payment_methods: {type: array, items: {$ref: "#/components/schemas/Method"}}
    Shops:
      type: object
      additionalProperties: false
      required: [shops]
      properties:
        api_username: {type: string}
        shops: {type: array, items: {$ref: "#/components/schemas/Shop"}}
    Shop:
      type: object
      additionalProperties: false
      required: [id, url, descriptor, mcc]
      properties:
        api_username: {type: string}
        id: {type: integer}
        url: {type: string}
        descriptor: {type: string}
        mcc: {type: string}
        processing_accounts: {type: array, items: {$ref: "#/components/schemas/ProcessingAccount"}}
    Change:
      type: object
      additionalProperties: false
      required: [api_username, transaction_time, payment_reference, payment_state]
      properties:
        api_username: {type: string}
        transaction_time: {type: string, format: date-time}
        payment_reference: {type: string}
        payment_state: {$ref: "#/components/schemas/State"}
        initial_amount: {type: number}
        standing_amount: {type: number}
    Payment:
      type: object
      additionalProperties: false
      required: [api_username, account_name, order_reference, payment_reference, payment_link, payment_state, initial_amount, standing_amount]
      properties:
        api_username: {type: string}
        account_name: {type: string, description: The processing account.}
        order_reference: {type: string}
        payment_reference: {type: string, pattern: "^[0-9a-f]{64}$"}
        payment_link: {type: string}
        email: {type: string}
        customer_ip: {type: string, nullable: true}
        customer_url: {type: string, nullable: true}
        payment_created_at: {type: string, format: date-time}
        transaction_time: {type: string, format: date-time, nullable: true}
        initial_amount: {type: number}
        standing_amount: {type: number}
        currency: {type: string, description: Only in version 4.}
        payment_state: {$ref: "#/components/schemas/State"}
        payment_methods: {type: array, description: Only in the answer to oneoff., items: {$ref: "#/components/schemas/Method"}}
        mobile_access_token: {type: string}
        detailed_fraud_check_results: {type: object}
        payment_method: {type: string, nullable: true}
        stan: {type: integer, nullable: true}
        fraud_score: {type: integer, nullable: true}
        warnings: {type: object}
        processing_error: {$ref: "#/components/schemas/Error"}
        linkpay_customer_data:
          type: object
          description: The link's fields, by name.
          additionalProperties: {type: string}
        ob_details:
          type: object
          additionalProperties: false
          properties:
            debtor_iban: {type: string}
            creditor_iban: {type: string}
            ob_payment_reference: {type: string}
            ob_payment_state: {type: string, enum: [PDNG, ACSC, RJCT]}
        cc_details:
          type: object
          additionalProperties: false
          properties:
            last_four_digits: {type: string}
            month: {type: string}
            year: {type: string}
            holder_name: {type: string}
            type: {type: string, enum: [visa, master_card]}
            issuer_country: {type: string}
            issuer: {type: string}
            cobrand: {type: string, nullable: true}
            funding_source: {type: string}
            product: {type: string}
            state_3ds: {type: string, enum: [3ds, attempted, failed, no3ds, unknown]}
            authorisation_code: {type: string, nullable: true}
            token: {type: string, description: Only if request_token asked for one.}
