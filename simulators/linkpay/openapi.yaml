openapi: 3.0.3
info:
  title: LinkPay status API, as the sandbox serves it
  version: "4"
  description: >-
    Links (/lp) are pages for a browser, and callbacks are forms. The manual's
    page on LinkPay describes both.
servers:
  - url: /
security:
  - basic: []
paths:
  /api/v3/payments/{payment_reference}:
    parameters: &parameters
      - {name: payment_reference, in: path, required: true, schema: {type: string}}
      - {name: api_username, in: query, required: true, schema: {type: string, minLength: 1}}
    get:
      operationId: readPaymentV3
      x-role: status
      summary: The state of one payment attempt.
      responses: &responses
        "200":
          description: The payment.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Payment"}
        "401":
          description: The credentials are wrong. There is no body.
        "404":
          description: The account has no such payment.
          content:
            application/json:
              schema:
                type: object
                required: [status, error]
                properties:
                  status: {type: integer}
                  error: {type: string}
        default:
          description: Any other refusal.
          content:
            application/json:
              schema:
                type: object
                required: [error]
                properties:
                  error: {$ref: "#/components/schemas/Error"}
  /api/v4/payments/{payment_reference}:
    parameters: *parameters
    get:
      operationId: readPaymentV4
      x-role: status
      summary: The state of one payment attempt.
      responses: *responses
components:
  securitySchemes:
    basic: {type: http, scheme: basic, description: The API username and the API secret.}
  schemas:
    Error:
      type: object
      required: [code, message]
      properties:
        code: {type: integer, nullable: true}
        message: {type: string, nullable: true}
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
        payment_state:
          type: string
          enum: [initial, waiting_for_3ds_response, authorised, settled, failed, cancelled, abandoned]
        payment_method: {type: string, nullable: true}
        stan: {type: integer, nullable: true}
        fraud_score: {type: integer, nullable: true}
        warnings: {type: object}
        processing_error: {$ref: "#/components/schemas/Error"}
        linkpay_customer_data:
          type: object
          description: The link's fields, by name.
          additionalProperties: {type: string}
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
