openapi: 3.0.3
info:
  title: Lacent merchant API, as the sandbox simulates it
  version: "1.12"
  description: >-
    Written for paysandbox, and not by Lacent. Amounts are whole cents, and
    lengths count characters. x-role is the name by which a fault aims at an
    operation, and x-guess marks what is the sandbox's own choice.
servers:
  - url: /
security:
  - {basic: [], signature: []}
paths:
  /merchant-api/online/v1/payment-requests:
    post:
      operationId: requestOnlinePayment
      x-role: create
      summary: Start a payment that the customer finishes on the hosted pages.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/OnlineRequest"}
      responses:
        "200":
          description: The request is InProgress. Send the customer to redirectUrl.
          headers:
            X-Authorization: {$ref: "#/components/headers/Signature"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/OnlineResponse"}
        default: {$ref: "#/components/responses/Error"}
  /merchant-api/offline/v1/payment-requests:
    post:
      operationId: requestOfflinePayment
      x-role: create
      x-guess: the path of an offline payment request, which the guide does not give
      summary: Charge the customer whose barcode was scanned at the till.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/OfflineRequest"}
      responses:
        "200": {$ref: "#/components/responses/Decision"}
        default: {$ref: "#/components/responses/Error"}
  /merchant-api/v1/status/{paymentRequestId}:
    get:
      operationId: readStatus
      x-role: status
      summary: Read the present decision.
      parameters:
        - {name: paymentRequestId, in: path, required: true, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/Decision"}
        default: {$ref: "#/components/responses/Error"}
  /merchant-api/v1/refunds/{id}:
    put:
      operationId: requestRefund
      x-role: refund
      summary: Refund all or part of an accepted payment.
      parameters:
        - name: id
          in: path
          required: true
          description: >-
            The paymentRequestId, and then each call is a new refund; or the
            shop's own id, and then an identical request gets the first answer again.
          schema: {type: string}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/RefundRequest"}
      responses:
        "200":
          description: Accepted or Rejected.
          headers:
            X-Authorization: {$ref: "#/components/headers/Signature"}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/RefundResponse"}
        default: {$ref: "#/components/responses/Error"}
  /merchant-api/v1/health:
    get:
      operationId: checkHealth
      x-role: health
      x-guess: the path of the health check, which the guide does not give
      summary: Whether all services are up. A signed call gets a signed answer.
      security:
        - {basic: [], signature: []}
        - {}
      responses:
        "200":
          description: All are.
          content:
            text/plain:
              schema: {type: string, enum: [OK]}
        "503":
          description: Some are not, or a test has injected this status.
          content:
            text/plain:
              schema: {type: string, enum: [NOK]}
            application/json:
              schema: {$ref: "#/components/schemas/Error"}
        default: {$ref: "#/components/responses/Error"}
components:
  securitySchemes:
    basic: {type: http, scheme: basic}
    signature:
      type: apiKey
      in: header
      name: X-Authorization
      description: >-
        hmac MERCHANT-ID:HASH:NONCE:TIMESTAMP, where HASH is the base64
        HMAC-SHA256 of MERCHANT-ID;TIMESTAMP;NONCE;PATH;BODY.
  headers:
    Signature:
      required: true
      description: >-
        hmac HASH:NONCE:TIMESTAMP, where HASH is the base64 HMAC-SHA256 of
        MERCHANT-ID;TIMESTAMP;NONCE;BODY.
      schema: {type: string, pattern: "^hmac [A-Za-z0-9+/]{43}=:[A-Za-z0-9-]+:[0-9]+$"}
  responses:
    Decision:
      description: The decision. A rejection has this status too.
      headers:
        X-Authorization: {$ref: "#/components/headers/Signature"}
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Decision"}
    Error:
      description: >-
        400 for an invalid body; 401 for Basic authentication; 403 for the address,
        the signature, the timestamp or the nonce; 404.
        It is signed if the merchant is known.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Error"}
  schemas:
    UUID:
      title: a UUID
      type: string
      pattern: "^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$"
    Date:
      title: a date like 2019-05-21
      type: string
      pattern: "^[0-9]{4}-[0-9]{2}-[0-9]{2}$"
    Amount:
      title: a whole number of cents, from 1 to 99999999999
      type: integer
      minimum: 1
      maximum: 99999999999
    Reference: {type: string, maxLength: 100}
    PaymentMethod: {type: string, enum: [Credit, Invoiced]}
    OnlineRequest:
      type: object
      required: [paymentMethod, requestedPaymentAmount, invoiceAddress, delivery, routing, merchant, lines, applicant]
      properties:
        merchantRequestReference: {$ref: "#/components/schemas/Reference"}
        paymentMethod: {$ref: "#/components/schemas/PaymentMethod"}
        requestedPaymentAmount: {$ref: "#/components/schemas/Amount"}
        invoiceAddress: {$ref: "#/components/schemas/Address"}
        delivery: {$ref: "#/components/schemas/Delivery"}
        routing: {$ref: "#/components/schemas/Routing"}
        payments: {type: array, items: {$ref: "#/components/schemas/Payment"}}
        requestTags: {type: array, items: {$ref: "#/components/schemas/RequestTag"}}
        merchant: {$ref: "#/components/schemas/Merchant"}
        lines: {type: array, items: {$ref: "#/components/schemas/Line"}}
        applicant: {$ref: "#/components/schemas/Applicant"}
    OfflineRequest:
      type: object
      required: [paymentMethod, requestedPaymentAmount, merchant, lines, customerBarcodeToken]
      properties:
        merchantRequestReference: {$ref: "#/components/schemas/Reference"}
        paymentMethod: {$ref: "#/components/schemas/PaymentMethod"}
        requestedPaymentAmount: {$ref: "#/components/schemas/Amount"}
        invoiceAddress: {$ref: "#/components/schemas/Address"}
        delivery: {$ref: "#/components/schemas/Delivery"}
        routing: {$ref: "#/components/schemas/Routing"}
        payments: {type: array, items: {$ref: "#/components/schemas/Payment"}}
        requestTags: {type: array, items: {$ref: "#/components/schemas/RequestTag"}}
        merchant: {$ref: "#/components/schemas/Merchant"}
        lines: {type: array, items: {$ref: "#/components/schemas/Line"}}
        applicant: {$ref: "#/components/schemas/Applicant"}
        customerBarcodeToken: {type: string, maxLength: 128}
    Address:
      type: object
      required: [countryCode, houseNumber, postalCode, street, city]
      properties:
        countryCode: {type: string, enum: [NL]}
        houseNumber: {type: string, maxLength: 10}
        houseNumberAddition: {type: string, maxLength: 10}
        postalCode:
          title: a Dutch postcode like 8011NW or 8011 NW
          type: string
          pattern: "^[0-9]{4} ?[A-Za-z]{2}$"
        street: {type: string, maxLength: 50}
        city: {type: string, maxLength: 50}
    Applicant:
      type: object
      required: [gender, lastName]
      properties:
        dateOfBirth: {$ref: "#/components/schemas/Date"}
        emailAddress: {type: string, maxLength: 320, description: Any text will do.}
        externalCustomerNumber: {type: string, maxLength: 100}
        gender: {type: string, enum: [Male, Female, Unknown]}
        initials: {type: string, maxLength: 20}
        firstName: {type: string, maxLength: 100}
        lastName: {type: string, maxLength: 200}
        telephoneNumber: {type: string, maxLength: 17}
        prefixLastName: {type: string, maxLength: 10}
    Delivery:
      type: object
      required: [deliveryMethod, deliveryAddress]
      properties:
        deliveryDate: {$ref: "#/components/schemas/Date"}
        deliveryMethod: {type: string, enum: [Store, DHL, DHLPickup, CompanyDelivery]}
        deliveryAddress: {$ref: "#/components/schemas/Address"}
    Line:
      type: object
      required: [itemPrice, merchantLineReference, numberOfItems, description]
      properties:
        itemPrice:
          title: a whole number of cents, from -99999999999 to 99999999999
          description: With VAT.
          type: integer
          minimum: -99999999999
          maximum: 99999999999
        merchantLineReference: {type: string, maxLength: 100}
        productClassification: {type: string, maxLength: 100}
        numberOfItems:
          title: a whole number other than 0, from -2147483647 to 2147483647
          type: integer
          minimum: -2147483647
          maximum: 2147483647
          not: {minimum: 0, maximum: 0}
        description: {type: string, maxLength: 255}
    Payment:
      description: What the customer has paid already, such as with a gift card.
      type: object
      required: [amount, paymentType]
      properties:
        amount: {$ref: "#/components/schemas/Amount"}
        paymentType: {type: string, maxLength: 100}
    RequestTag:
      type: object
      required: [tagName, tagValue]
      properties:
        tagName: {type: string, maxLength: 50}
        tagValue: {type: string, maxLength: 100}
    Merchant:
      type: object
      required: [merchantId, merchantName]
      properties:
        merchantId: {type: string, maxLength: 100}
        merchantName: {type: string, maxLength: 100}
    Routing:
      type: object
      required: [callbackUrl, cancelUrl]
      properties:
        callbackUrl: {type: string, maxLength: 2000, description: Where the browser takes any decision but Cancelled.}
        cancelUrl: {type: string, maxLength: 2000}
    OnlineResponse:
      type: object
      additionalProperties: false
      required: [paymentRequestId, redirectUrl]
      properties:
        paymentRequestId: {$ref: "#/components/schemas/UUID"}
        redirectUrl: {type: string, maxLength: 2000}
    Decision:
      description: Also the body of a notification.
      type: object
      additionalProperties: false
      required: [paymentRequestId, paymentMethod, requestedPaymentAmount, decision, decisionDateTime]
      properties:
        paymentRequestId: {$ref: "#/components/schemas/UUID"}
        paymentMethod: {$ref: "#/components/schemas/PaymentMethod"}
        requestedPaymentAmount: {$ref: "#/components/schemas/Amount"}
        decision: {type: string, enum: [InProgress, Pending, Accepted, Rejected, Cancelled]}
        decisionDateTime: {type: string, pattern: '^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-9]{2}\.[0-9]{3}Z$'}
        merchantRequestReference: {$ref: "#/components/schemas/Reference"}
        errorCode: {type: string}
        additionalData: {type: string, maxLength: 255}
    RefundRequest:
      type: object
      required: [originalPaymentRequestId, refundAmount, merchant]
      properties:
        originalPaymentRequestId: {$ref: "#/components/schemas/UUID"}
        refundAmount:
          title: a whole number of cents, from 0 to 99999999999
          type: integer
          minimum: 0
          maximum: 99999999999
        merchant: {$ref: "#/components/schemas/Merchant"}
        merchantRequestReference: {$ref: "#/components/schemas/Reference"}
        additionalData: {type: string, maxLength: 255}
    RefundResponse:
      type: object
      additionalProperties: false
      required: [refundRequestId, response]
      properties:
        refundRequestId: {$ref: "#/components/schemas/UUID"}
        response: {type: string, enum: [Accepted, Rejected]}
        additionalData: {type: string, maxLength: 255}
    Error:
      type: object
      additionalProperties: false
      required: [errorCode, message]
      properties:
        errorCode: {type: string}
        message: {type: string}
