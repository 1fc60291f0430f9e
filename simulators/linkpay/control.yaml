openapi: 3.0.3
info:
  title: paysandbox control API for LinkPay
  version: "1"
  description: >-
    What a merchant does in LinkPay's portal. Templates, links, plans and terms
    are part of the account's linkpay settings, where each stands under its
    token. Prices and field values are decimal; every amount key is in cents.
servers:
  - url: /
paths:
  /_sandbox/v1/linkpay/openapi.yaml:
    get:
      operationId: document
      summary: This file.
      responses:
        "200":
          description: An OpenAPI file.
          content:
            application/yaml: {}

  /_sandbox/v1/linkpay/templates:
    parameters:
      - {$ref: "#/components/parameters/Account"}
    get:
      operationId: listTemplates
      summary: All templates, by token.
      responses:
        "200":
          description: The templates.
          content:
            application/json:
              schema:
                type: object
                required: [templates]
                properties:
                  templates: {type: array, items: {$ref: "#/components/schemas/Link"}}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: createTemplate
      summary: Adds a template. Its token is made up if left out.
      requestBody:
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Link"}
      responses:
        "201":
          description: The template.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Link"}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/linkpay/templates/{token}:
    parameters:
      - {$ref: "#/components/parameters/Account"}
      - {$ref: "#/components/parameters/Token"}
    get:
      operationId: readTemplate
      summary: One template, with its defaults filled in.
      responses:
        "200":
          description: The template.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Link"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      operationId: patchTemplate
      summary: Applies a JSON merge patch.
      requestBody:
        content:
          application/json:
            schema: {type: object}
      responses:
        "200":
          description: The template.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Link"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: deleteTemplate
      summary: Removes a template. 409 if it is in use, or comes with the account.
      responses:
        "204": {description: Removed.}
        default: {$ref: "#/components/responses/Problem"}

  /_sandbox/v1/linkpay/links:
    parameters:
      - {$ref: "#/components/parameters/Account"}
    get:
      operationId: listLinks
      summary: All links, by token.
      responses:
        "200":
          description: The links.
          content:
            application/json:
              schema:
                type: object
                required: [links]
                properties:
                  links: {type: array, items: {$ref: "#/components/schemas/Link"}}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: createLink
      summary: Adds a link. Its token is made up if left out.
      requestBody:
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Link"}
      responses:
        "201":
          description: The link.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Link"}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/linkpay/links/{token}:
    parameters:
      - {$ref: "#/components/parameters/Account"}
      - {$ref: "#/components/parameters/Token"}
    get:
      operationId: readLink
      summary: One link, with its defaults filled in.
      responses:
        "200":
          description: The link.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Link"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      operationId: patchLink
      summary: Applies a JSON merge patch.
      requestBody:
        content:
          application/json:
            schema: {type: object}
      responses:
        "200":
          description: The link.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Link"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: deleteLink
      summary: Removes a link. 409 if it is in use, or comes with the account.
      responses:
        "204": {description: Removed.}
        default: {$ref: "#/components/responses/Problem"}

  /_sandbox/v1/linkpay/plans:
    parameters:
      - {$ref: "#/components/parameters/Account"}
    get:
      operationId: listPlans
      summary: All plans, by token.
      responses:
        "200":
          description: The plans.
          content:
            application/json:
              schema:
                type: object
                required: [plans]
                properties:
                  plans: {type: array, items: {$ref: "#/components/schemas/Plan"}}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: createPlan
      summary: Adds a plan. Its token is made up if left out.
      requestBody:
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Plan"}
      responses:
        "201":
          description: The plan.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Plan"}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/linkpay/plans/{token}:
    parameters:
      - {$ref: "#/components/parameters/Account"}
      - {$ref: "#/components/parameters/Token"}
    get:
      operationId: readPlan
      summary: One plan, with its defaults filled in.
      responses:
        "200":
          description: The plan.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Plan"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      operationId: patchPlan
      summary: Applies a JSON merge patch.
      requestBody:
        content:
          application/json:
            schema: {type: object}
      responses:
        "200":
          description: The plan.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Plan"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: deletePlan
      summary: Removes a plan. 409 if it is in use, or comes with the account.
      responses:
        "204": {description: Removed.}
        default: {$ref: "#/components/responses/Problem"}

  /_sandbox/v1/linkpay/terms:
    parameters:
      - {$ref: "#/components/parameters/Account"}
    get:
      operationId: listTerms
      summary: All terms, by token.
      responses:
        "200":
          description: The terms.
          content:
            application/json:
              schema:
                type: object
                required: [terms]
                properties:
                  terms: {type: array, items: {$ref: "#/components/schemas/Terms"}}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: createTerms
      summary: Adds a set of terms. Its token is made up if left out.
      requestBody:
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Terms"}
      responses:
        "201":
          description: The set of terms.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Terms"}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/linkpay/terms/{token}:
    parameters:
      - {$ref: "#/components/parameters/Account"}
      - {$ref: "#/components/parameters/Token"}
    get:
      operationId: readTerms
      summary: One set of terms, with its defaults filled in.
      responses:
        "200":
          description: The set of terms.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Terms"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      operationId: patchTerms
      summary: Applies a JSON merge patch.
      requestBody:
        content:
          application/json:
            schema: {type: object}
      responses:
        "200":
          description: The set of terms.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Terms"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: deleteTerms
      summary: Removes a set of terms. 409 if it is in use, or comes with the account.
      responses:
        "204": {description: Removed.}
        default: {$ref: "#/components/responses/Problem"}

  /_sandbox/v1/linkpay/links/{token}/sign:
    parameters:
      - {$ref: "#/components/parameters/Account"}
      - {$ref: "#/components/parameters/Token"}
    post:
      operationId: signLink
      summary: Builds a signed link. 400 for a value that the link would ignore or refuse.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                values: {$ref: "#/components/schemas/Values"}
      responses:
        "200":
          description: The link.
          content:
            application/json:
              schema:
                type: object
                required: [url, signed]
                properties:
                  url: {type: string}
                  signed: {type: string, description: The string that the hmac covers.}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/linkpay/links/{token}/payments:
    parameters:
      - {$ref: "#/components/parameters/Account"}
      - {$ref: "#/components/parameters/Token"}
    post:
      operationId: beginPayment
      summary: Does what a payer does who sends the link's form. An action finishes the attempt.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                values: {$ref: "#/components/schemas/Values"}
                plan: {type: string, description: The first on offer if left out.}
      responses:
        "201":
          description: The attempt.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Entry"}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/linkpay/links/{token}/payments.csv:
    parameters:
      - {$ref: "#/components/parameters/Account"}
      - {$ref: "#/components/parameters/Token"}
      - {name: separator, in: query, schema: {type: string, enum: [comma, semicolon], default: comma}}
      - name: deleted
        in: query
        description: Gives the payments of a deleted link that had this token. The first such link is 1.
        schema: {type: integer, minimum: 1}
    get:
      operationId: exportPayments
      summary: The link's payments, newest first, for a spreadsheet.
      responses:
        "200":
          description: UTF-8 with a byte-order mark.
          content:
            text/csv: {}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/linkpay/resolve:
    parameters:
      - {$ref: "#/components/parameters/Account"}
    post:
      operationId: resolveURL
      summary: Reads a link or a payment's page, in whichever account, without opening it.
      requestBody:
        content:
          application/json:
            schema:
              type: object
              required: [url]
              properties:
                url: {type: string}
      responses:
        "200":
          description: What the URL means.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Resolution"}
        default: {$ref: "#/components/responses/Problem"}

  /_sandbox/v1/linkpay/payments:
    parameters:
      - {$ref: "#/components/parameters/Account"}
      - {name: link, in: query, schema: {type: string}}
      - {name: subscription, in: query, schema: {type: string}}
      - {$ref: "#/components/parameters/Cursor"}
      - {$ref: "#/components/parameters/Limit"}
    get:
      operationId: listPayments
      summary: Attempts and charges, newest first.
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                required: [payments]
                properties:
                  payments: {type: array, items: {$ref: "#/components/schemas/Entry"}}
                  next: {type: string, description: The cursor of the following page.}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/linkpay/subscriptions:
    parameters:
      - {$ref: "#/components/parameters/Account"}
      - {name: customer, in: query, schema: {type: string}}
      - {$ref: "#/components/parameters/Cursor"}
      - {$ref: "#/components/parameters/Limit"}
    get:
      operationId: listSubscriptions
      summary: Subscriptions, newest first.
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                required: [subscriptions]
                properties:
                  subscriptions: {type: array, items: {$ref: "#/components/schemas/Entry"}}
                  next: {type: string, description: The cursor of the following page.}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/linkpay/customers:
    parameters:
      - {$ref: "#/components/parameters/Account"}
      - {$ref: "#/components/parameters/Cursor"}
      - {$ref: "#/components/parameters/Limit"}
    get:
      operationId: listCustomers
      summary: Those who have begun a subscription.
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                required: [customers]
                properties:
                  customers: {type: array, items: {$ref: "#/components/schemas/Customer"}}
                  next: {type: string, description: The cursor of the following page.}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/linkpay/outbox:
    parameters:
      - {$ref: "#/components/parameters/Account"}
      - {$ref: "#/components/parameters/Cursor"}
      - {$ref: "#/components/parameters/Limit"}
    get:
      operationId: listOutbox
      summary: The latest 1,000 receipts, newest first.
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                required: [messages]
                properties:
                  messages: {type: array, items: {$ref: "#/components/schemas/Mail"}}
                  next: {type: string, description: The cursor of the following page.}
        default: {$ref: "#/components/responses/Problem"}

components:
  parameters:
    Account: {name: account, in: query, schema: {type: string, default: demo}}
    Token: {name: token, in: path, required: true, schema: {type: string}}
    Cursor: {name: cursor, in: query, description: The next of the page before., schema: {type: string}}
    Limit: {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 500, default: 50}}
  responses:
    Problem:
      description: What is wrong, and how to mend it.
      content:
        application/problem+json:
          schema:
            type: object
            required: [title, status, detail]
            properties:
              title: {type: string}
              status: {type: integer}
              detail: {type: string}
  schemas:
    Token: {type: string, pattern: "^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$"}
    Unit: {type: string, enum: [day, week, month, year]}
    Values:
      type: object
      description: Values by the name of their field.
      additionalProperties: {type: string}
    Link:
      type: object
      description: A link or a template. A link has its template's value for whatever it leaves out.
      additionalProperties: false
      properties:
        token: {$ref: "#/components/schemas/Token"}
        name: {type: string}
        template: {type: string}
        active: {type: boolean, default: true}
        language: {type: string, enum: [en, et, nl], default: en}
        processingAccount: {type: string, default: EUR3D1}
        paymentLimit: {type: integer, minimum: 0, description: Successful payments or sign-ups. 0 means no limit.}
        expiresAt: {type: string, description: "The last day, or an RFC 3339 time, on the sandbox clock."}
        terms: {type: string}
        buttonLabel: {type: string}
        customerUrl: {type: string, description: Where the receipt sends the payer back to.}
        plans: {type: array, items: {type: string}, description: Any make it a subscription link.}
        fields:
          type: object
          description: >-
            By name: transaction_amount, order_reference, invoice_number,
            reference_number, merchants_subscription_id, customer_name,
            customer_email, and custom_field_1 to custom_field_4.
          additionalProperties:
            type: object
            additionalProperties: false
            properties:
              enabled: {type: boolean, default: true}
              required: {type: boolean}
              customerChangeable: {type: boolean}
              urlChangeable: {type: boolean}
              label: {type: string}
              value: {type: string}
        url: {type: string, readOnly: true, description: The plain link.}
        used: {type: integer, readOnly: true, description: What counts towards the limit.}
        closed: {type: string, readOnly: true, description: Why the link takes no payment now.}
    Plan:
      type: object
      additionalProperties: false
      required: [name, price, cycleUnit]
      properties:
        token: {$ref: "#/components/schemas/Token"}
        name: {type: string}
        price: {type: number, example: 9.99}
        processingAccount: {type: string, default: EUR3D1}
        cycleUnit: {$ref: "#/components/schemas/Unit"}
        cycleLength: {type: integer, minimum: 1, default: 1}
        calendarSync: {type: boolean}
        billingDay: {type: integer, minimum: 1, default: 1}
        breakoffDay: {type: integer, minimum: 1}
        trialLength: {type: integer, minimum: 1}
        trialUnit: {$ref: "#/components/schemas/Unit"}
        endDate: {type: string, format: date}
    Terms:
      type: object
      additionalProperties: false
      required: [title, text]
      properties:
        token: {$ref: "#/components/schemas/Token"}
        title: {type: string}
        text: {type: string}
    Entry:
      type: object
      description: What /_sandbox/v1/payments/{id} gives, without the callbacks and the timeline.
      required: [id, kind, reference, amount, currency, state, checkout, details, actions]
      properties:
        id: {type: string}
        kind: {type: string, enum: [payment, subscription]}
        reference: {type: string}
        amount: {type: integer}
        currency: {type: string}
        state: {type: string}
        checkout: {type: string}
        details: {type: object}
        actions: {type: array, items: {type: string}}
    Customer:
      type: object
      additionalProperties: false
      required: [token, name, email, language]
      properties:
        token: {type: string}
        name: {type: string}
        email: {type: string}
        language: {type: string}
    Mail:
      type: object
      additionalProperties: false
      required: [id, at, to, subject, text, payment, receipt, status]
      properties:
        id: {type: integer}
        at: {type: string, format: date-time}
        to: {type: string}
        subject: {type: string}
        text: {type: string}
        payment: {type: string}
        receipt: {type: string, description: The path of the receipt's page.}
        status: {type: string, enum: [kept, queued, sent, failed]}
        error: {type: string}
    Resolution:
      type: object
      additionalProperties: false
      required: [amount, amountChangeable]
      properties:
        account: {type: string}
        link: {type: string}
        problem: {type: string, description: Why the link would be refused now.}
        cause: {type: string, description: As in the request log.}
        warnings: {type: array, items: {type: object}}
        values: {$ref: "#/components/schemas/Values"}
        amount: {type: integer, description: 0 if the link has none.}
        amountChangeable: {type: boolean, description: Whether the customer can change the amount.}
        plans: {type: array, items: {type: string}}
        payment: {type: string, description: Set for a payment's page.}
        route: {type: string, enum: [oneoff, cit, mit], description: Set in place of link for a payment made by API.}
        subscription: {type: string}
