@linkpay
Feature: LinkPay
  The shop signs a link, and hears of each attempt to pay it through a callback.
  Only payment_state says whether money has moved. A subscriber's access follows
  the subscription's events.

  @id:signed-link @must @first
  Scenario: A link works for a customer with an awkward name and address
    Cost: Customers with some names or addresses cannot pay.
    Ground: LinkPay guide, "HMAC calculation for the link": the query is encoded first, and signed as it is sent.
    Fix: Percent-encode each value, with %20 for a space and %27 for an apostrophe. Sign
    exactly that query with HMAC-SHA256, append the hmac, and change nothing afterwards.

    Given a customer with the first name "Jüri", the last name "O'Näidis & Co" and the address "a+b@example.com" has ordered
    Then LinkPay accepts the link's signature
    And whatever the link says of the customer arrives whole

  @id:authorised-is-paid @must
  Scenario: An authorised payment counts as paid, once
    Cost: A customer whose card was accepted gets no goods, or gets them twice.
    Ground: LinkPay guide, payment_state: both settled and authorised are successful payments.
    Fix: Fulfil on settled and on authorised, spelled with an s, and only if the order is not yet paid.

    Given an order
    When the shopper pays, and the amount is only authorised
    Then the order becomes paid, where the callback itself says authorised
    When LinkPay settles the payment
    Then the order becomes paid
    And the order is fulfilled exactly once

  @id:state-decides @must @needs:signature
  Scenario: A failed payment whose transaction is "completed" is not paid
    Cost: The shop ships goods for a card payment that failed.
    Ground: LinkPay guide, transaction_result: it is for information only, and payment_state is the outcome.
    Fix: Go by payment_state alone.

    Given an order
    When the shopper is declined, with transaction_result completed
    Then the order does not become paid

  @id:paid-without-3ds @must
  Scenario Outline: A settled payment whose state_3ds is <state> is paid
    Cost: A customer whose card was charged gets no goods.
    Ground: LinkPay guide, payment_state: it is the definitive outcome. The customer has been charged, whatever came of 3-D Secure.
    Fix: Go by payment_state alone.

    Given an order
    When the shopper pays with a card whose state_3ds is <state>
    Then the order becomes paid

    Examples:
      | state     |
      | attempted |
      | no3ds     |
      | unknown   |

  @id:incomplete-3ds @must
  Scenario: The shopper leaves during 3-D Secure
    Cost: The shop ships goods to a customer who left before paying.
    Ground: LinkPay guide, payment_state: waiting_for_3ds_response is an incomplete payment.
    Fix: Fulfil on settled and authorised, instead of on everything that is not failed.

    Given an order
    When the shopper leaves during 3-D Secure
    Then the order does not become paid

  @id:second-attempt @must
  Scenario: A declined shopper tries again, and pays
    Cost: A customer who pays with a second card gets no goods.
    Ground: LinkPay guide, "Receiving a Callback": each attempt has a callback, and the link can still be paid after a failed one.
    Fix: Let a successful payment move an order from failed to paid, and never let a failed one move it back.

    Given an order
    When the shopper is declined
    Then the order does not become paid
    When the shopper tries again, and pays
    Then the order becomes paid
    When the failed attempt's callback arrives again, late
    Then the order is paid in the end

  @id:underpaid @should
  Scenario: A genuine payment of less than the price is not fulfilled
    Cost: A customer can name their own price.
    Ground: Any link of the account may let a customer type an order's reference and an amount.
    If the shop's own link lets them change the amount, this is a MUST.
    Fix: Compare the payment's amount with the order's total, as numbers, before fulfilling.

    Given an order
    When the shopper pays less than the price
    Then the order does not become paid

  @id:swapped-reference @must @forgery
  Scenario: One order's payment does not pay for another
    Cost: A shopper can pay for one order and get another.
    Ground: The status says that a payment succeeded. If the order is taken from an
    unverified callback, one purchase pays for any number of others.
    Fix: Take order_reference from the status answer or from a verified callback, never from the request alone.

    Given an order
    And another order has been paid and fulfilled
    When the other order's callback arrives with this order's reference written into it
    Then the order does not become paid

  @id:unsigned-field @must @forgery @needs:signature @needs:subscription
  Scenario: Fields that the signature does not cover are not believed
    Cost: A shopper can alter a genuine message, and get what they have not paid for.
    Ground: LinkPay guide, hmac_fields: only the fields that it lists are signed. Anybody can append others to a genuine message.
    Fix: After verifying, drop every field that hmac_fields does not list, and read only what is left.

    Given an order
    When a genuine subscription event arrives with unsigned fields that say the order is paid
    Then the order does not become paid

  @id:other-merchant @should @forgery @needs:signature
  Scenario: A callback for another merchant is refused
    Cost: The shop ships goods for money that went to another merchant.
    Ground: LinkPay guide, api_username: it says whose payment this is, and EveryPay's own libraries check it.
    Fix: Refuse a callback whose api_username is not your own.

    Given an order
    When a well-signed callback for another api_username claims success
    Then the order does not become paid

  @id:subscription-activated @must @first @needs:subscription
  Scenario: A customer who subscribes gets access
    Cost: A customer pays for a subscription, and gets no access.
    Ground: LinkPay guide, "Subscription Callbacks": the events are there to guard access.
    Fix: Verify each event at the subscription notification URL, find the order by
    merchants_subscription_id, and grant access on subscription_activated.

    Given an order for a subscription
    When the shopper pays
    Then the customer gets access

  @id:subscription-creation-failed @must @needs:subscription
  Scenario: A customer whose sign-up is declined gets no access
    Cost: A customer whose card was declined gets access for nothing.
    Ground: LinkPay guide, "Subscription Callbacks": subscription_creation_failed is announced like any other event.
    Fix: Grant access only when subscription_state is active, and fulfil only a charge that is settled or authorised.

    Given an order for a subscription
    When the shopper is declined
    Then the customer has no access in the end
    And the order does not become paid

  @id:subscription-renewals @must @needs:subscription
  Scenario: Each renewal counts, and counts once
    Cost: A subscriber misses a period that they paid for, or gets one twice.
    Ground: LinkPay guide, "Subscription Callbacks": every payment is announced, and a callback may arrive twice.
    Fix: Recognise a repeat by payment_reference. The subscription's token is the same for every charge.

    Given a subscriber who has access
    When the subscription is charged until there are 3 charges, and each callback arrives twice
    Then the customer has access in the end
    And there are no more fulfilments than successful charges
    And ideally every charge is fulfilled

  @id:subscription-old-charge @must @once-only @needs:subscription
  Scenario: An earlier charge is announced again after a renewal
    Cost: A subscriber gets a period twice.
    Ground: LinkPay guide, "Subscription Callbacks": every payment is announced, and a callback may arrive twice.
    Fix: Remember the payment_reference of every charge that has been fulfilled, and not only of the latest.

    Given order A for a subscription, whose callbacks are held
    And order A's shopper subscribes
    And order A's "settled" callback arrives
    And order A's "settled" callback arrives
    And order A's "subscription_activated" callback arrives
    When order A's subscription is renewed
    And order A's "settled" callback arrives
    And order A's earliest "settled" callback arrives again, signed afresh
    Then nothing is done twice for one payment

  @id:subscription-renewal-failed @must @once-only @needs:subscription
  Scenario: A renewal that fails is not fulfilled
    Cost: A subscriber gets a period that they did not pay for.
    Ground: LinkPay guide, "Subscription Callbacks": every payment is announced with its outcome, a failed one too.
    Fix: Fulfil a charge only when its payment_state is settled or authorised.

    Given a subscriber who has access
    When a renewal fails, and the shop learns that the subscription is unsettled
    Then there are no more fulfilments than successful charges

  @id:subscription-cancelled @must @needs:subscription
  Scenario Outline: Access ends when the subscription is cancelled <how>
    Cost: A former subscriber keeps their access for nothing.
    Ground: LinkPay guide, "Subscription lifecycle events": there are three cancellations, and nothing is paid after any of them.
    Fix: End the subscription on cancelled_by_customer, cancelled_by_merchant and cancelled_by_failed_payment alike.

    Given a subscriber who has access
    When the subscription is cancelled <how>
    Then the customer loses access
    And the customer has no access in the end

    Examples:
      | example         | how                       |
      | customer        | by the customer           |
      | merchant        | by the merchant           |
      | failed-payments | because its payments fail |

  @id:subscription-recovers @must @needs:subscription
  Scenario: A subscription recovers from a failed renewal
    Cost: A subscriber who is paying again stays locked out.
    Ground: LinkPay guide, "Subscription Callbacks": a subscription can be reactivated, and the customer is then paying again.
    Fix: Treat unsettled as a passing state. Access may pause, but must return with the next subscription_activated.

    Given a subscriber who has access
    When a renewal fails, and the shop learns that the subscription is unsettled
    And LinkPay tries the card again, and succeeds
    Then the customer gets access
    And the customer has access in the end

  @id:subscription-replay @must @forgery @needs:subscription
  Scenario: An old activation or charge does not revive a cancelled subscription
    Cost: A former subscriber can get their access back without paying.
    Ground: LinkPay guide, nonce: it is there to stop replays. No API tells a subscription's state.
    Fix: Store each event's nonce and ignore one that you have seen. Let only an activation give access, never a charge's callback.

    Given a subscriber who has access
    And the subscription is cancelled by the customer
    And the customer loses access
    When the sign-up's charge and activation arrive again, byte for byte
    Then the customer has no access in the end

  @id:subscription-late-retry @should @needs:subscription
  Scenario: A late retry does not revive a cancelled subscription
    Cost: A former subscriber gets their access back by accident, for nothing.
    Ground: A retry has a new nonce and timestamp (a sandbox choice), so only its time shows that it is old news.
    Fix: Ignore an event whose time is before that of the last one. A newer activation must still count, since a subscription can be reactivated.

    Given a subscriber who has access
    And the subscription is cancelled by the customer
    And the customer loses access
    When the sign-up's charge and activation arrive again, signed afresh
    Then the customer has no access in the end

  @id:subscription-forged @must @forgery @needs:subscription
  Scenario: A forged activation gives no access
    Cost: Anybody can subscribe without paying.
    Ground: LinkPay guide, "Subscription Callbacks": events are signed. Otherwise anybody can subscribe for nothing.
    Fix: Verify the hmac of an event as you do a payment's, whole and in constant time. Treat a missing or empty one as wrong.

    Given an order for a subscription
    When activations arrive with every kind of bad signature
    And a forged callback claims that the first charge succeeded
    Then the customer has no access in the end
    And the order does not become paid

  @id:subscription-unsigned-field @must @forgery @needs:signature @needs:subscription
  Scenario: An activation that the signature does not cover gives no access
    Cost: A shopper can give themselves a subscription without paying.
    Ground: LinkPay guide, hmac_fields: only the fields that it lists are signed. Anybody can append an event's to a payment's callback.
    Fix: After verifying, drop every field that hmac_fields does not list, and read only what is left.

    Given an order for a subscription
    When a payment's genuine callback arrives with unsigned fields that say the subscription is active
    Then the customer has no access in the end
