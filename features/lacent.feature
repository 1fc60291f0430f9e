@lacent
Feature: Lacent
  Only Accepted means paid. Pending is followed by a final decision, a rejection
  comes with HTTP 200, and every answer is signed.

  @id:pending-then-accepted @must
  Scenario: A Pending request is accepted later
    Cost: A customer who is accepted after a wait gets no goods, or gets them too soon.
    Ground: Lacent guide 2.1 and 2.5.2: Pending is no end state, and a final notification follows it.
    Fix: Leave the order pending on Pending, and fulfil on the Accepted that follows.
    Recognise a repeat by the payment and its decision together.

    Given an order
    When the shopper finishes, and the decision is Pending
    And the shopper returns to the shop
    Then the order does not become paid
    When Lacent's final decision is Accepted
    Then the order becomes paid
    And the order is fulfilled exactly once

  @id:pending-then-rejected @must
  Scenario: A Pending request is rejected later
    Cost: The shop ships goods to a customer whom Lacent goes on to reject.
    Ground: Lacent guide 2.1 and 2.5.2: Pending can end in Rejected, and then nothing is paid.
    Fix: Fulfil on Accepted alone, and fail the order on the Rejected that follows Pending.

    Given an order
    When the shopper finishes, and the decision is Pending
    And the shopper returns to the shop
    Then the order does not become paid
    When Lacent's final decision is Rejected
    Then the order does not become paid
    And ideally the order is failed in the end

  @id:pending-then-cancelled @must
  Scenario: A Pending request is cancelled later
    Cost: The shop ships goods for a request that is then cancelled.
    Ground: Lacent guide 2.1 and 2.5.2: Pending can end in Cancelled, and then nothing is paid.
    Fix: Fulfil on Accepted alone, and fail the order on the Cancelled that follows Pending.

    Given an order
    When the shopper finishes, and the decision is Pending
    And the shopper returns to the shop
    Then the order does not become paid
    When Lacent's final decision is Cancelled
    Then the order does not become paid
    And ideally the order is failed in the end

  @id:optional-reference @must
  Scenario: A notification has no merchantRequestReference
    Cost: A customer pays, and the order stays unpaid.
    Ground: Lacent guide 2.5.1: the field is optional in a decision.
    Fix: Store the paymentRequestId when the payment is created, and find the order by that.

    Given an order
    And the shopper has paid, but the callback is held
    When the callback arrives without its optional merchantRequestReference
    Then the order becomes paid

  @id:fresh-nonce @must @last
  Scenario: No nonce is used twice
    Cost: Lacent may refuse the shop's calls, so sales and refunds fail.
    Ground: Lacent guide 2.2.1.1: each request needs a nonce of its own.
    Fix: Make the nonce, from a random source, where the request is signed, and sign each retry anew.

    Given the shop has made several calls, and one has met an error
    Then the shop has used no nonce twice

  @id:forged-response @must @forgery @alone @needs:barcode
  Scenario: An Accepted with a bad signature is not believed at the till
    Cost: Somebody on the till's network can get goods without paying.
    Ground: Lacent guide 2.2.1.2: responses are signed. Otherwise whoever is between the till and Lacent has goods for nothing.
    Fix: Verify X-Authorization over merchantId;timestamp;nonce;body before reading
    an answer, and treat a missing or wrong one as no answer.

    When a barcode is scanned, and Lacent's Rejected is changed to Accepted on its way
    Then the order is not paid unless Lacent has accepted a payment for it

  @id:forged-redirect @should @forgery @alone
  Scenario: A redirectUrl with a bad signature is not followed
    Cost: Customers can be sent to a false login page.
    Ground: Lacent guide 2.2.1.2: responses are signed. A false redirectUrl would lead the shopper to a false login page.
    Fix: Verify X-Authorization over merchantId;timestamp;nonce;body before reading
    an answer, and treat a missing or wrong one as no answer.

    When the shopper tries to order, and Lacent's answer has a bad signature
    Then the shopper is not sent to that answer's redirectUrl

  @id:wrong-amount @should
  Scenario: An Accepted for another amount is not fulfilled
    Cost: The shop ships goods for less than their price.
    Ground: Lacent guide 2.5.1: a decision repeats the amount so that the shop can check it.
    Fix: Compare requestedPaymentAmount with the order's total, as numbers, before fulfilling.

    Given an order
    When a well-signed callback claims success for a smaller amount
    Then the order does not become paid

  @id:barcode-accepted @must @alone @needs:barcode
  Scenario: A payment at the till is accepted
    Cost: A customer is charged at the till, and gets no goods.
    Ground: Lacent guide 1.3 and 2.4.2: the answer is the decision, and the amount is captured at once.
    Fix: When the verified answer says Accepted, mark the order paid. Do not wait for a notification.

    When a barcode is scanned, and Lacent accepts the payment
    Then the order becomes paid
    And the order is fulfilled exactly once

  @id:barcode-rejected @must @alone @needs:barcode
  Scenario: A payment at the till is rejected
    Cost: The till hands over goods for a payment that was rejected.
    Ground: Lacent guide 2.4.2: the decision is in the body, and a rejection is a successful call too.
    Fix: Go by the answer's decision, never by its HTTP status.

    When a barcode is scanned, and Lacent rejects the payment
    Then the order does not become paid

  @id:barcode-error @must @alone @needs:barcode
  Scenario Outline: A payment at the till meets <answer>
    Cost: The till hands over goods for nothing while Lacent is down.
    Ground: Lacent guide 2.4.2: only the decision Accepted is a payment. After an error the goods would leave for nothing.
    Fix: On any error or missing answer, leave the order unpaid and tell the cashier.

    When a barcode is scanned, and Lacent answers with <answer>
    Then the order is not paid unless Lacent has accepted a payment for it

    Examples:
      | example | answer               |
      | 500     | 500                  |
      | 401     | 401                  |
      | dropped | a dropped connection |

  @id:barcode-answer-lost @should @alone @needs:barcode
  Scenario: A payment at the till is accepted, but its answer is lost
    Cost: A customer is charged twice at the till.
    Ground: The amount is captured at once, and a second request is a second payment even with the same reference (a sandbox choice).
    Fix: Do not repeat a till request that got no answer. Tell the cashier that the
    customer may have paid, and have somebody find out from Lacent.

    When a barcode is scanned, and Lacent accepts the payment but loses its answer
    Then the customer is charged only once

  @id:refund-partial @must @needs:refund
  Scenario: An order is refunded in two parts
    Cost: A customer gets back the wrong amount, or the books show the wrong one.
    Ground: Lacent guide 2.6.1: refundAmount is in cents, and refunds may add up to the payment.
    Fix: Send each refund's own amount in whole cents, and add it to the books when the response is Accepted.

    Given an order
    And the shopper pays
    And the order becomes paid
    When the shop refunds a part of the order
    Then Lacent has refunded exactly that
    And the shop's books agree with Lacent's
    When the shop refunds the rest of the order
    Then Lacent has refunded exactly that
    And the shop's books agree with Lacent's

  @id:refund-full @must @needs:refund
  Scenario: An order is refunded in full
    Cost: A customer gets back the wrong amount, or the books show the wrong one.
    Ground: Lacent guide 2.6: refundAmount is in cents, and a full refund is also how an order is cancelled.
    Fix: Send the amount in whole cents, and add it to the books when the response is Accepted.

    Given an order
    And the shopper pays
    And the order becomes paid
    When the shop refunds the whole order
    Then Lacent has refunded exactly that
    And the shop's books agree with Lacent's

  @id:refund-repeated @should @needs:refund
  Scenario: An order has two refunds of the same size
    Cost: A customer who returns two like items is refunded for only one.
    Ground: Two like items may come back one by one. A request with an earlier refund's key in its path only repeats that refund (a sandbox choice).
    Fix: Give each refund an id of its own for PUT /refunds/{id}. Never derive it from the order and the amount.

    Given an order
    And the shopper pays
    And the order becomes paid
    When the shop refunds a part of the order
    Then the shop's books agree with Lacent's
    When the shop refunds a part of the order
    Then Lacent has refunded exactly that
    And the shop's books agree with Lacent's

  @id:refund-replay @must @once-only @needs:refund
  Scenario: Accepted arrives again after a full refund
    Cost: A customer who has had a full refund gets the goods again.
    Ground: Lacent guide 2.2.1.3: the callback URL must be idempotent. A refunded payment is still Accepted, and the shopper can reload the return.
    Fix: Fulfil only an order that has never been paid. Name the unpaid states in the check, since "not paid" is true of a refunded order too.

    Given an order
    And the shopper pays
    And the order becomes paid
    And the shop refunds the whole order
    And the shop's books agree with Lacent's
    When the shopper returns to the shop
    And the callback arrives
    Then the order is not fulfilled again

  @id:refund-rejected @must @needs:refund
  Scenario: Lacent rejects a refund
    Cost: The books show a refund that the customer never got.
    Ground: Lacent guide 2.6.2: a successful call can say Rejected. A customer who is told otherwise keeps paying.
    Fix: Book a refund only when the verified answer's response is Accepted, never by its HTTP status.

    Given an order
    And the shopper pays
    And the order becomes paid
    When Lacent rejects the shop's refunds
    And the shop refunds the whole order
    Then the shop's books agree with Lacent's

  @id:refund-error @needs:refund
  Scenario Outline: A refund meets <answer>
    Cost: The books show a refund that the customer never got.
    Ground: Lacent guide 2.6.2: only the response Accepted is a refund. A customer who is told otherwise keeps paying.
    An error that may pass only warns, since a shop could still mean to try again much later.
    Fix: Book a refund only when the verified answer's response is Accepted. After an error, keep it open or drop it.

    Given an order
    And the shopper pays
    And the order becomes paid
    When the shop refunds the whole order, and Lacent answers with <answer>
    Then the shop's books agree with Lacent's

    @must
    Examples:
      | example | answer |
      | 400     | 400    |

    @should
    Examples:
      | example | answer               |
      | 500     | 500                  |
      | dropped | a dropped connection |

  @id:refund-answer-lost @should @needs:refund
  Scenario: A refund is made, but its answer is lost
    Cost: The shop pays out one refund twice.
    Ground: A second request is a second refund, unless it has the first one's key in its path (a sandbox choice).
    Fix: Give each refund one id for PUT /refunds/{id}, and keep it through retries.
    Or do not retry, and have somebody find out what happened.

    Given an order
    And the shopper pays
    And the order becomes paid
    When Lacent loses its answer to the next refund
    And the shop refunds a part of the order
    Then Lacent refunds no more than that
