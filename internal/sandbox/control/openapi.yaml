openapi: 3.0.3
info:
  title: paysandbox control API
  version: "1"
  description: >-
    Steers the sandbox from tests and tools. Amounts are in cents. Durations are
    text such as 500ms, 72h or 30d.
servers:
  - url: /
security:
  - token: []
  - {}
paths:
  /_sandbox/health:
    get:
      operationId: health
      security: []
      summary: Whether the sandbox is ready. Never needs the token.
      responses:
        "200":
          description: Ready.
          content:
            application/json:
              schema:
                type: object
                required: [service, status, version]
                properties:
                  service: {type: string, enum: [paysandbox]}
                  status: {type: string, enum: [ready]}
                  version: {type: string}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/ca.pem:
    get:
      operationId: authority
      security: []
      summary: The certificate of the CA that the sandbox made for --tls-listen.
      responses:
        "200":
          description: The certificate, in PEM.
          content:
            text/plain:
              schema: {type: string}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/openapi.yaml:
    get:
      operationId: controlDocument
      security: []
      summary: This file.
      responses:
        "200": {$ref: "#/components/responses/Document"}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/openapi/{provider}.yaml:
    get:
      operationId: providerDocument
      security: []
      summary: The OpenAPI file that a provider's requests are validated against.
      parameters:
        - {name: provider, in: path, required: true, schema: {type: string}}
      responses:
        "200": {$ref: "#/components/responses/Document"}
        default: {$ref: "#/components/responses/Problem"}

  /_sandbox/v1/accounts:
    get:
      operationId: listAccounts
      summary: All accounts, by name.
      responses:
        "200":
          description: The accounts.
          content:
            application/json:
              schema:
                type: object
                required: [accounts]
                properties:
                  accounts: {type: array, items: {$ref: "#/components/schemas/Account"}}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: createAccount
      summary: Add an account. Its name and credentials are made up unless given.
      requestBody:
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Account"}
      responses:
        "201": {$ref: "#/components/responses/Account"}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/accounts/{name}:
    parameters:
      - {name: name, in: path, required: true, schema: {type: string}}
    get:
      operationId: readAccount
      summary: An account's credentials and settings.
      responses:
        "200": {$ref: "#/components/responses/Account"}
        default: {$ref: "#/components/responses/Problem"}
    patch:
      operationId: patchAccount
      summary: Apply a JSON merge patch. A null sets a key back to its default.
      requestBody:
        content:
          application/json:
            schema: {type: object}
          application/merge-patch+json:
            schema: {type: object}
      responses:
        "200": {$ref: "#/components/responses/Account"}
        default: {$ref: "#/components/responses/Problem"}
    delete:
      operationId: deleteAccount
      summary: Remove an account and all that belongs to it. The default account stays.
      responses:
        "204": {description: Removed.}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/accounts/{name}/claims/{provider}:
    post:
      operationId: claim
      summary: Claim one provider of an account for as long as this request stays open. A second claim gets 409.
      description: A claim forbids nothing else. It lets test runs that share a sandbox notice each other.
      parameters:
        - {name: name, in: path, required: true, schema: {type: string}}
        - {name: provider, in: path, required: true, schema: {type: string}}
      responses:
        "200":
          description: Server-sent events, one for each advance of the account's clock and each reset.
          content:
            text/event-stream: {}
        default: {$ref: "#/components/responses/Problem"}

  /_sandbox/v1/reset:
    post:
      operationId: reset
      summary: Drop payments, history, rules and queued callbacks, and set the clock back. Accounts stay.
      parameters: [{$ref: "#/components/parameters/AccountFilter"}]
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/clock:
    get:
      operationId: readClock
      summary: An account's sandbox time.
      parameters: [{$ref: "#/components/parameters/Account"}]
      responses:
        "200": {$ref: "#/components/responses/Clock"}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/clock/advance:
    post:
      operationId: advanceClock
      summary: Move the clock forward. Returns when all that fell due has run, in order.
      parameters: [{$ref: "#/components/parameters/Account"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [by]
              properties:
                by: {$ref: "#/components/schemas/Duration"}
      responses:
        "200": {$ref: "#/components/responses/Clock"}
        default: {$ref: "#/components/responses/Problem"}

  /_sandbox/v1/payments:
    get:
      operationId: listPayments
      summary: Payments, newest first.
      parameters:
        - {$ref: "#/components/parameters/AccountFilter"}
        - {name: provider, in: query, schema: {type: string}}
        - {name: reference, in: query, description: The merchant's reference in full., schema: {type: string}}
        - {name: cursor, in: query, description: The next of the page before., schema: {type: string}}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 1000, default: 100}}
      responses:
        "200":
          description: One page.
          content:
            application/json:
              schema:
                type: object
                required: [payments]
                properties:
                  payments: {type: array, items: {$ref: "#/components/schemas/Payment"}}
                  next: {type: string, description: Absent on the last page.}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/payments/{id}:
    get:
      operationId: readPayment
      summary: A payment, with its timeline and the actions now possible.
      parameters: [{$ref: "#/components/parameters/ID"}]
      responses:
        "200": {$ref: "#/components/responses/PaymentDetail"}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/payments/{id}/wait:
    get:
      operationId: waitForPayment
      summary: Answer once all the given conditions hold, or with 408 after the timeout.
      parameters:
        - {$ref: "#/components/parameters/ID"}
        - {name: state, in: query, description: The payment is in one of these., schema: {type: array, items: {type: string}}}
        - {name: settled, in: query, description: No callback is on its way., schema: {type: boolean}}
        - {name: after, in: query, description: The timeline has an event with a higher seq., schema: {type: integer, minimum: 0}}
        - {name: timeout, in: query, description: At most 5m., schema: {type: string, default: 10s}}
      responses:
        "200": {$ref: "#/components/responses/PaymentDetail"}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/payments/{id}/paused-calls:
    post:
      operationId: pauseCalls
      summary: Keep back the answer to each API call about the payment, for as long as this request stays open.
      description: The calls take effect as usual. Closing the request answers them all. A second such request gets 409.
      parameters:
        - {$ref: "#/components/parameters/ID"}
      responses:
        "200":
          description: Server-sent events, one for each call that waits, with its id, operation, method and path.
          content:
            text/event-stream: {}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/payments/{id}/paused-calls/{call}:
    delete:
      operationId: resumeCall
      summary: Send the answer to one paused call.
      parameters:
        - {$ref: "#/components/parameters/ID"}
        - {name: call, in: path, required: true, schema: {type: integer, minimum: 1}}
      responses:
        "204": {description: Answered.}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/payments/{id}/actions/{action}:
    post:
      operationId: act
      summary: Play the shopper, the provider or its portal. 409 if the state does not allow it.
      parameters:
        - {$ref: "#/components/parameters/ID"}
        - name: action
          in: path
          required: true
          description: complete, accept, decline, cancel, expire, retry, or one of the provider's own.
          schema: {type: string}
      requestBody:
        description: Parameters, for the few actions that take any.
        content:
          application/json:
            schema: {type: object}
      responses:
        "200": {$ref: "#/components/responses/PaymentDetail"}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/payments/{id}/messages:
    post:
      operationId: buildMessage
      summary: Build a callback or a return, genuine or not, and return its bytes.
      parameters: [{$ref: "#/components/parameters/ID"}]
      requestBody:
        content:
          application/json:
            schema: {$ref: "#/components/schemas/MessageSpec"}
      responses:
        "200":
          description: The message, and the shop's answer if it was sent.
          content:
            application/json:
              schema:
                allOf:
                  - {$ref: "#/components/schemas/Exchange"}
                  - type: object
                    required: [state, timestamp, nonce]
                    properties:
                      state: {type: string}
                      timestamp: {type: integer}
                      nonce: {type: string}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/payments/{id}/callbacks:
    delete:
      operationId: discardCallbacks
      summary: Abandon the payment's undelivered callbacks.
      parameters: [{$ref: "#/components/parameters/ID"}]
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/payments/{id}/callbacks/{callback}/resend:
    post:
      operationId: resendCallback
      summary: Send a callback once more, outside the queue and past any hold.
      parameters:
        - {$ref: "#/components/parameters/ID"}
        - {name: callback, in: path, required: true, schema: {type: integer}}
      requestBody:
        content:
          application/json:
            schema:
              type: object
              properties:
                exact: {type: boolean, description: Repeat the last attempt's bytes instead of signing afresh.}
      responses:
        "200":
          description: What was sent, and the shop's answer.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Exchange"}
        default: {$ref: "#/components/responses/Problem"}

  /_sandbox/v1/holds:
    get:
      operationId: listHolds
      summary: The holds in force.
      parameters: [{$ref: "#/components/parameters/AccountFilter"}]
      responses:
        "200":
          description: The holds.
          content:
            application/json:
              schema:
                type: object
                required: [holds]
                properties:
                  holds: {type: array, items: {$ref: "#/components/schemas/Rule"}}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: addHold
      summary: Keep back callbacks, or a transition such as Inbank's activation.
      requestBody: {$ref: "#/components/requestBodies/Rule"}
      responses:
        "201": {$ref: "#/components/responses/Rule"}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/holds/{id}:
    delete:
      operationId: removeHold
      summary: Release a hold.
      parameters: [{$ref: "#/components/parameters/ID"}]
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/presets:
    get:
      operationId: listPresets
      summary: The presets in force.
      parameters: [{$ref: "#/components/parameters/AccountFilter"}]
      responses:
        "200":
          description: The presets.
          content:
            application/json:
              schema:
                type: object
                required: [presets]
                properties:
                  presets: {type: array, items: {$ref: "#/components/schemas/Rule"}}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: addPreset
      summary: Choose an outcome that the amount would otherwise decide.
      requestBody: {$ref: "#/components/requestBodies/Rule"}
      responses:
        "201": {$ref: "#/components/responses/Rule"}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/presets/{id}:
    delete:
      operationId: removePreset
      summary: Remove a preset.
      parameters: [{$ref: "#/components/parameters/ID"}]
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/faults:
    get:
      operationId: listFaults
      summary: The faults in force.
      parameters: [{$ref: "#/components/parameters/AccountFilter"}]
      responses:
        "200":
          description: The faults.
          content:
            application/json:
              schema:
                type: object
                required: [faults]
                properties:
                  faults: {type: array, items: {$ref: "#/components/schemas/Rule"}}
        default: {$ref: "#/components/responses/Problem"}
    post:
      operationId: addFault
      summary: Make API calls fail, or lose the shop's answer to a callback.
      requestBody: {$ref: "#/components/requestBodies/Rule"}
      responses:
        "201": {$ref: "#/components/responses/Rule"}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/faults/{id}:
    delete:
      operationId: removeFault
      summary: Remove a fault.
      parameters: [{$ref: "#/components/parameters/ID"}]
      responses:
        "204": {description: Done.}
        default: {$ref: "#/components/responses/Problem"}

  /_sandbox/v1/requests:
    get:
      operationId: listRequests
      summary: The latest calls to the providers' routes, rejected ones included, oldest first.
      parameters:
        - {name: account, in: query, description: Also selects calls that belong to no known account., schema: {type: string}}
        - {name: provider, in: query, schema: {type: string}}
        - {name: after, in: query, description: Only calls with a higher seq., schema: {type: integer, minimum: 0}}
        - {name: rejected, in: query, description: Only rejected calls., schema: {type: boolean}}
        - {name: limit, in: query, schema: {type: integer, minimum: 1, maximum: 10000, default: 1000}}
      responses:
        "200":
          description: The calls.
          content:
            application/json:
              schema:
                type: object
                required: [requests, last, more, truncated]
                properties:
                  requests: {type: array, items: {$ref: "#/components/schemas/Request"}}
                  last: {type: integer, description: The newest seq in the whole log.}
                  more: {type: boolean, description: The limit cut the list short.}
                  truncated: {type: boolean, description: The log has dropped calls that this query might have selected.}
        default: {$ref: "#/components/responses/Problem"}
  /_sandbox/v1/events:
    get:
      operationId: streamEvents
      summary: Server-sent events, one for each change. A reader that falls 1,024 behind misses some.
      parameters: [{$ref: "#/components/parameters/AccountFilter"}]
      responses:
        "200":
          description: Each data line is JSON with account, provider, payment, kind and summary.
          content:
            text/event-stream: {}
        default: {$ref: "#/components/responses/Problem"}

components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: Needed if the sandbox was given --token, or listens beyond loopback.
  parameters:
    ID: {name: id, in: path, required: true, schema: {type: string}}
    Account: {name: account, in: query, schema: {type: string, default: demo}}
    AccountFilter: {name: account, in: query, description: All accounts if left out., schema: {type: string}}
  requestBodies:
    Rule:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Rule"}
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
    Document:
      description: An OpenAPI file.
      content:
        application/yaml: {}
    Account:
      description: The account.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Account"}
    Clock:
      description: The clock.
      content:
        application/json:
          schema:
            type: object
            required: [account, now, offset]
            properties:
              account: {type: string}
              now: {type: string, format: date-time}
              offset: {$ref: "#/components/schemas/Duration"}
    Rule:
      description: The rule, with its id.
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Rule"}
    PaymentDetail:
      description: The payment.
      content:
        application/json:
          schema:
            allOf:
              - {$ref: "#/components/schemas/Payment"}
              - type: object
                required: [details, actions, callbacks, timeline]
                properties:
                  checkout: {type: string, description: The path of the hosted page.}
                  details: {type: object, description: The provider's own.}
                  actions: {type: array, items: {type: string}}
                  callbacks: {type: array, items: {$ref: "#/components/schemas/Callback"}}
                  timeline: {type: array, items: {$ref: "#/components/schemas/Event"}}
  schemas:
    Duration: {type: string, example: 72h}
    Account:
      type: object
      description: Each provider has a section under its name, which its page in the manual describes.
      properties:
        name: {type: string, pattern: "^[A-Za-z0-9][A-Za-z0-9._-]{0,63}$"}
        callbacks:
          type: object
          properties:
            timeout: {$ref: "#/components/schemas/Duration"}
            retries: {type: array, description: The gap before each retry., items: {$ref: "#/components/schemas/Duration"}}
      additionalProperties: {type: object}
    Payment:
      type: object
      required: [id, account, provider, kind, reference, amount, currency, state, createdAt, updatedAt]
      properties:
        id: {type: string, description: The provider's own id.}
        account: {type: string}
        provider: {type: string}
        kind: {type: string, enum: [payment, subscription]}
        reference: {type: string, description: The merchant's.}
        amount: {type: integer, format: int64}
        currency: {type: string}
        state: {type: string, description: In the provider's words.}
        createdAt: {type: string, format: date-time}
        updatedAt: {type: string, format: date-time}
    Callback:
      type: object
      additionalProperties: false
      required: [id, state, url, status, attempts]
      properties:
        id: {type: integer}
        state: {type: string, description: The state or event that it announces.}
        url: {type: string}
        status: {type: string, enum: [queued, held, retrying, delivered, abandoned]}
        attempts: {type: integer}
        due: {type: string, format: date-time, description: Of the next retry.}
    Event:
      type: object
      additionalProperties: false
      required: [seq, at, kind, summary]
      properties:
        seq: {type: integer, minimum: 1}
        at: {type: string, format: date-time, description: Sandbox time.}
        kind: {type: string, enum: [request, transition, callback, return, page, message, rule, warning, hang-up, note]}
        summary: {type: string}
        machine: {type: string}
        from: {type: string}
        to: {type: string}
        operation: {type: string}
        role: {type: string}
        callback: {type: integer}
        state: {type: string}
        injected: {type: boolean, description: A test asked for this.}
        guess: {type: string, description: The sandbox choice that a warning or a refusal rests on.}
        exchange: {$ref: "#/components/schemas/Exchange"}
    Exchange:
      type: object
      required: [request]
      properties:
        request: {$ref: "#/components/schemas/Message"}
        response: {$ref: "#/components/schemas/Message"}
        error: {type: string, description: "Why there is no response, or why it does not count."}
        millis: {type: number}
    Message:
      type: object
      additionalProperties: false
      properties:
        method: {type: string}
        url: {type: string}
        status: {type: integer}
        header: {type: object, additionalProperties: {type: array, items: {type: string}}}
        body:
          description: The exact bytes, as text if they are UTF-8.
          oneOf:
            - {type: string}
            - {type: object, required: [base64], properties: {base64: {type: string, format: byte}}}
        signed: {type: string, description: The string that the signature was computed over.}
    MessageSpec:
      type: object
      additionalProperties: false
      properties:
        channel: {type: string, enum: [callback, return], default: callback}
        state: {type: string, description: The state or event to claim. By default the present one.}
        fields: {type: object, description: Replace or add signed fields. A null removes one.}
        unsigned: {type: object, description: Appended to a form or a query after signing., additionalProperties: {type: string}}
        callback: {type: integer, description: "The id of one of the payment's callbacks, to say what that one says."}
        age: {$ref: "#/components/schemas/Duration"}
        timestamp: {type: integer, description: Unix seconds.}
        nonce: {type: string}
        encodings:
          type: array
          description: Valid but awkward ways to write the message.
          items: {type: string, enum: [spaced, reordered, escaped, symbols, percent]}
        signature:
          type: string
          description: A tampered message has the signature of the genuine one, before state and fields changed it.
          enum: [valid, missing, empty, truncated, wrong-key, tampered]
          default: valid
        key: {type: string, description: The key of a wrong-key signature. It may be empty.}
        send: {type: boolean, description: Deliver it once as well.}
    Rule:
      type: object
      additionalProperties: false
      description: Matches one payment; or a provider's payments with a reference, used yet or not; or else all of them in the account.
      properties:
        id: {type: string}
        kind: {type: string, enum: [hold, preset, fault]}
        account: {type: string, default: demo}
        provider: {type: string, description: Required without a payment.}
        payment: {type: string}
        reference: {type: string}
        target:
          type: string
          description: >-
            A hold's default is callbacks, and a preset's decision. A fault takes an operation's
            id or role, or callbacks; without one it hits any API call.
        outcome: {type: string, description: Presets only.}
        status: {type: integer, minimum: 400, maximum: 599, description: Answer with this error.}
        delay: {$ref: "#/components/schemas/Duration"}
        drop: {type: boolean, description: Close the connection instead of answering.}
        commit: {type: boolean, description: Let the call take effect before status or drop hides that it did.}
        badSignature: {type: boolean}
        owner: {type: string, maxLength: 100, description: Any label. The conformance suite removes the rules that an earlier run of its own left behind.}
        times: {type: integer, minimum: 0, description: How many more times a preset or a fault applies. 0 means until it is removed.}
    Request:
      type: object
      additionalProperties: false
      required: [seq, at, account, provider, exchange]
      properties:
        seq: {type: integer}
        at: {type: string, format: date-time, description: Real time.}
        account: {type: string, description: Empty if nothing in the call told whose it was.}
        provider: {type: string}
        operation: {type: string}
        role: {type: string}
        payment: {type: string}
        cause:
          type: string
          description: Why it was rejected. Absent if it was accepted.
          enum: [route, authentication, invalid, not-found, state, injected, internal]
        hint: {type: string}
        guess: {type: string, description: "The sandbox choice that the refusal rests on, if only on that."}
        injected: {type: boolean}
        warnings:
          type: array
          items:
            type: object
            required: [message]
            properties:
              message: {type: string}
              guess: {type: string}
        exchange: {$ref: "#/components/schemas/Exchange"}
