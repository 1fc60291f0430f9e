@everypay
Feature: EveryPay
  The shop creates a payment with the API, and sends the shopper to its link. The
  callback and the return are unsigned, so they only tell the shop to ask for the status.

  @id:unverified @must @forgery
  Scenario Outline: A <channel> about an unpaid payment is not believed
    Cost: Anybody can have goods for nothing.
    Ground: EveryPay's API document: neither message is signed, and the shop is to ask for the payment's status.
    Fix: Take only payment_reference from the request. Read that payment from the API, and go by its payment_state.

    Given an order
    When an unsigned <channel> claims success
    Then the order does not become paid

    Examples:
      | channel  |
      | callback |
      | return   |

  @id:swapped-reference @must @forgery
  Scenario Outline: A <channel> cannot use one order's payment for another
    Cost: One purchase pays for any number of others.
    Ground: Anybody can write any order_reference into an unsigned request. Only the status says whose payment it is.
    Fix: Find the order by the payment_reference that you stored, or by the order_reference in the status. Compare the amount too.

    Given an order
    And another order has been paid, but its callback is held
    When the other order's <channel> arrives with this order's order_reference
    Then the order does not become paid

    Examples:
      | channel  |
      | callback |
      | return   |

  @id:processing-then-settled @must
  Scenario: The shopper is back before the bank has settled
    Cost: A customer pays, and the order is lost.
    Ground: A payment can still be sent_for_processing when the payer is sent back, and settle later.
    Fix: While the state is initial, waiting or sent_for_processing, leave the order pending and say so.

    Given an order
    When the shopper confirms, and the bank takes its time
    And the shopper returns to the shop
    Then ideally the order does not become failed
    When the bank settles the payment
    Then the order becomes paid
    And the order is fulfilled exactly once

  @id:processing-then-failed @must
  Scenario: The shopper is back before the bank has refused
    Cost: Goods go out for a payment that then fails.
    Ground: A payment can still be sent_for_processing when the payer is sent back, and fail later.
    Fix: Fulfil only on settled. A return by itself says nothing about the money.

    Given an order
    When the shopper confirms, and the bank takes its time
    And the shopper returns to the shop
    Then the order does not become paid
    When the bank fails the payment
    Then the order does not become paid

  @id:status-error-settled @must
  Scenario: A settled order is not failed by an error of the status API
    Cost: A customer pays, and the order is marked as failed.
    Ground: An error says nothing about the payment, and a callback that got a 2xx is not sent again.
    Fix: If the status cannot be read, leave the order as it is, and answer the callback with a 5xx so that EveryPay retries.

    Given an order
    And the shopper has paid, but the callback is held
    When the provider's status query fails once
    And the provider sends the held callbacks
    Then the order does not become failed
    And the shop did query the status

  @id:later-event @must @once-only
  Scenario Outline: A <example> does not ship the goods again
    Cost: Goods go out a second time, for money that has gone back.
    Ground: A refund and a chargeback are announced at the same URL as the payment, and any callback may come again.
    Fix: Fulfil only an order that has never been paid. Name the unpaid states in the check, since "not paid" is true of a refunded order too.

    Given an order
    And the shopper pays
    And the order becomes paid
    When <event>
    And the callback arrives
    And the payment's first callback arrives again
    Then the order is not fulfilled again

    Examples:
      | example        | event                                                  |
      | partial refund | staff refund a part of the order in EveryPay's portal |
      | full refund    | staff refund the whole order in EveryPay's portal     |
      | chargeback     | the card's bank charges the payment back              |

  @id:portal-refund @must
  Scenario: A refund that was made in the portal is booked at most once
    Cost: The books show more refunded than the customer got.
    Ground: Each refund is announced, and a callback may come again.
    Fix: Set the refunded sum to initial_amount less standing_amount. Never add to it for each callback.

    Given an order
    And the shopper pays
    And the order becomes paid
    When staff refund a part of the order in EveryPay's portal
    And the callback arrives
    Then the shop has booked no more than EveryPay has refunded

  @id:refund-partial @must @needs:refund
  Scenario: An order is refunded in two parts
    Cost: The customer gets another sum back than the books say.
    Ground: A refund that the shop makes is announced by a callback too, and the state is refunded after a part of the sum.
    Fix: Send each refund's own amount in euros. Set the refunded sum to initial_amount less standing_amount, and never add to it for each callback.

    Given an order
    And the shopper pays
    And the order becomes paid
    When the shop refunds a part of the order
    Then EveryPay has refunded exactly that
    And the shop's books agree with EveryPay's
    When the shop refunds the rest of the order
    Then EveryPay has refunded exactly that
    And the shop's books agree with EveryPay's
    And the order is not fulfilled again

  @id:refund-error @needs:refund
  Scenario Outline: A refund meets <answer>
    Cost: A customer is told of a refund that was never made.
    Ground: Only a successful answer is a refund. An error that may pass only warns, since a shop could still mean to try again much later.
    Fix: Book a refund only when EveryPay has accepted it. After an error, read the payment's standing_amount.

    Given an order
    And the shopper pays
    And the order becomes paid
    When the shop refunds the whole order, and EveryPay answers with <answer>
    Then the shop's books agree with EveryPay's

    @must
    Examples:
      | example | answer |
      | 400     | 400    |

    @should
    Examples:
      | example | answer               |
      | 500     | 500                  |
      | dropped | a dropped connection |

  @id:refund-answer-lost @must @needs:refund
  Scenario: A refund is made, but its answer is lost
    Cost: The customer is refunded twice.
    Ground: The refund call has no key by which a repeat could be recognised. A second request with a new nonce is a second refund.
    Fix: After a lost answer, read the payment's standing_amount before you send the refund again.

    Given an order
    And the shopper pays
    And the order becomes paid
    When EveryPay loses its answer to the next refund
    And the shop refunds a part of the order
    Then EveryPay refunds no more than that

  @id:voided @should @needs:void
  Scenario: An authorised payment is voided
    Cost: An order counts as paid, although its money was never taken.
    Ground: A void releases the amount, and is announced by a callback.
    Fix: Mark the order as failed once its payment is voided.

    Given an order
    And the shopper pays, and the amount is only authorised
    When the shop voids the payment
    Then the order is failed in the end

  @id:fresh-nonce @must @last
  Scenario: No nonce is used twice
    Cost: EveryPay refuses the shop's calls, so sales are lost.
    Ground: EveryPay's API document: each POST needs a nonce of its own.
    Fix: Make the nonce, from a random source, where the request is sent, and make a new one for each retry.

    Given the shop has made several calls, and one has met an error
    Then the shop has used no nonce twice
