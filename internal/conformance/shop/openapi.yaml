openapi: 3.0.3
info:
  title: Standard hooks of a shop under test
  version: "1"
  description: |
    The routes through which `conformance run --merchant URL` starts and reads a
    shop's orders. They need no login, so mount them in test builds only.
paths:
  /capabilities:
    get:
      operationId: capabilities
      summary: Say what the shop can do
      responses:
        "200":
          description: Scenarios for anything that is left out are skipped.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Capabilities" }
  /orders:
    post:
      operationId: startOrder
      summary: Start an order and its payment, as the checkout does
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Purchase" }
      responses:
        2XX:
          description: The order is started. Cookies set here become the shopper's.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Started" }
        default:
          description: The provider or the shop refused. Without an id, the order counts as not paid.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Started" }
  /orders/{id}:
    parameters: [{ $ref: "#/components/parameters/id" }]
    get:
      operationId: readOrder
      summary: Read an order from the shop's own records, without asking the provider
      responses:
        "200":
          description: The order as it stands.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Order" }
  /orders/{id}/approve:
    parameters: [{ $ref: "#/components/parameters/id" }]
    post:
      operationId: approve
      summary: Send Inbank the device's identifiers and the approval
      description: Needs the action `approve`. This is not a fulfilment.
      responses:
        2XX: { description: "The approval is sent, or queued." }
        "409": { description: The shop has not heard of `granted` yet. The harness tries again. }
  /orders/{id}/refund:
    parameters: [{ $ref: "#/components/parameters/id" }]
    post:
      operationId: refund
      summary: Refund part or all of an order
      description: Needs the action `refund`.
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [amount]
              properties:
                amount: { $ref: "#/components/schemas/Cents" }
      responses:
        default: { description: The verdict comes from the order's `refunded` and not from this answer. }
  /orders/{id}/reconcile:
    parameters: [{ $ref: "#/components/parameters/id" }]
    post:
      operationId: reconcile
      summary: Run the job that polls the provider
      description: Needs the action `reconcile`. It is called for open, declined and paid orders, of every provider.
      responses:
        2XX: { description: "The job has run, or is queued." }
        4XX: { description: "The job leaves such an order alone, so the scenario is skipped." }

  /orders/{id}/capture:
    parameters: [{ $ref: "#/components/parameters/id" }]
    post:
      operationId: capture
      summary: Capture the whole of an EveryPay payment that is only authorised.
      description: Needs the action `capture`. A 409 means "not yet", and the call is repeated.
      responses:
        "2XX": { description: "The shop has done it, or will." }
        "409": { description: The shop does not yet know that the payment is authorised. }

  /orders/{id}/void:
    parameters: [{ $ref: "#/components/parameters/id" }]
    post:
      operationId: void
      summary: Void an EveryPay payment that is only authorised.
      description: Needs the action `void`. A 409 means "not yet", and the call is repeated.
      responses:
        "2XX": { description: "The shop has done it, or will." }
        "409": { description: The shop does not yet know that the payment is authorised. }
components:
  parameters:
    id:
      name: id
      in: path
      required: true
      description: The id that starting the order gave.
      schema: { type: string }
  schemas:
    Cents: { type: integer, minimum: 0, description: Euro cents }
    Provider: { type: string, enum: [inbank, lacent, linkpay, everypay] }
    Capabilities:
      type: object
      required: [providers]
      properties:
        providers:
          type: array
          minItems: 1
          items: { $ref: "#/components/schemas/Provider" }
        actions:
          type: array
          items: { type: string, enum: [approve, refund, barcode, subscription, reconcile, capture, void] }
        approval:
          type: string
          enum: [api, portal]
          default: api
          description: With `portal`, the harness approves Inbank's contracts as staff would in the Partner Portal.
        notificationUrls:
          type: object
          description: Where callbacks go, for the providers that keep this as an account setting.
          properties:
            lacent: { type: string }
            linkpay: { type: string }
            linkpaySubscription: { type: string }
            everypay: { type: string }
    Purchase:
      type: object
      required: [provider, kind, reference, amount, currency, customer]
      properties:
        provider: { $ref: "#/components/schemas/Provider" }
        kind: { type: string, enum: [online, barcode, subscription] }
        reference: { type: string, description: New for each order. The shop may use its own instead. }
        amount: { $ref: "#/components/schemas/Cents" }
        currency: { type: string, enum: [EUR] }
        customer:
          type: object
          required: [firstName, lastName, email]
          properties:
            firstName: { type: string }
            lastName: { type: string }
            email: { type: string }
        barcode: { type: string, description: "The customer's barcode, for the kind `barcode`." }
    Started:
      type: object
      properties:
        id:
          oneOf: [{ type: string }, { type: integer }]
        redirectUrl: { type: string, description: Where the shopper goes to pay. A barcode order has none. }
        amount:
          allOf: [{ $ref: "#/components/schemas/Cents" }]
          description: The order's total, from the shop's own records. Without it, a shop that sets its own prices or adds fees cannot have its amounts checked.
        error: { type: string }
    Order:
      type: object
      required: [status]
      properties:
        status:
          type: string
          enum: [pending, paid, failed]
          description: "`failed` covers declined, cancelled and expired."
        fulfilments:
          type: integer
          minimum: 0
          description: |
            How many times one chosen side effect, such as the shipment, really ran; never
            derived from the status. For a subscription, the successful charges, the first
            included. Without it, the checks that something happens only once are skipped.
        effects:
          type: object
          additionalProperties: { type: integer, minimum: 0 }
          example: { stock: 1, invoices: 1 }
          description: How many times each other side effect of paying really ran for this order, under names of the shop's choosing.
        refunded:
          allOf: [{ $ref: "#/components/schemas/Cents" }]
          description: What the shop has booked as refunded. Leave out a refund that the provider has yet to accept.
        access:
          type: boolean
          description: False once the shop has recorded the subscription as ended, even if the paid period runs on.
