@timing
Feature: Messages come in any order, and more than once
  A provider tells the shop twice: through the shopper's browser, and from its own
  server. Either may come first, and the server repeats itself when in doubt.

  @id:return-first @must @needs:return
  Scenario: The shopper is back before the callback
    Cost: A customer who is quickly back in the shop loses a paid order, or gets it twice.
    Ground: The guides promise no order between the return and the callback.
    Fix: When the shopper returns and the payment is not yet confirmed, leave the
    order pending and say so. Only the provider's own decline fails an order.

    Given an order
    When the shopper finishes while every callback is held
    And the shopper returns to the shop
    Then the order does not become failed
    When the provider sends the held callbacks
    Then the order becomes paid
    And the order is fulfilled exactly once

  @id:callback-first @must @needs:return
  Scenario: The shopper is back after the callback
    Cost: The shop ships the goods again when the customer comes back.
    Ground: The return repeats what the callback said, and must be handled idempotently.
    Fix: Send the return and the callback through one function that fulfils only an
    order that is not yet paid, and show the shopper the order's page either way.

    Given an order
    And the shopper has paid, but the callback is held
    When the callback arrives
    Then the order becomes paid
    When the shopper returns to the shop
    Then the shopper sees no error page
    And the order is fulfilled exactly once

  @id:duplicate-callback @must @once-only
  Scenario: The same callback arrives three times
    Cost: The shop ships the goods twice when the provider repeats itself.
    Ground: Providers may send a callback more than once, and only the first may be acted on.
    Fix: Fulfil only when the order moves from unpaid to paid, and answer a repeat with 200.

    Given an order
    And the shopper has paid, but the callback is held
    When the callback arrives
    Then the order becomes paid
    When the callback arrives twice more, byte for byte
    Then the order is fulfilled exactly once

  @id:resigned-duplicate @must @once-only @needs:signature
  Scenario: The same news arrives with a new signature
    Cost: The shop ships the goods twice when the provider repeats itself.
    Ground: A repeat can have a new timestamp and nonce, and so a new signature.
    Fix: Recognise a repeat by the payment and the order's state, never by the
    signature, the nonce or a hash of the message.

    Given an order
    And the shopper has paid, but the callback is held
    When the callback arrives
    Then the order becomes paid
    When the callback arrives twice more, signed afresh
    Then the order is fulfilled exactly once

  @id:retried-callback @must @once-only
  Scenario: The shop's answer is lost, and the provider tries again
    Cost: A hiccup in the network makes the shop ship the goods twice.
    Ground: A provider that hears no answer cannot know that the shop has already acted.
    Fix: Fulfil only when the order moves from unpaid to paid, and answer a repeat with 200.

    Given an order
    And the shopper has paid, but the callback is held
    When the provider sends the callback, loses the answer, and tries again
    Then the order is fulfilled exactly once

  @id:concurrent-callbacks @must @once-only @race
  Scenario: Copies of a callback arrive at the same instant
    Cost: The shop ships the goods twice when two messages arrive together.
    Ground: Two handlers that both read "unpaid" before either writes "paid" both ship the goods.
    Fix: Check and change in one atomic step, such as UPDATE orders SET status = 'paid'
    WHERE id = ? AND status IN ('pending', 'failed'), and fulfil only if that changed a row.
    Name the unpaid states: a shipped or refunded order is not 'paid' either.

    Given 5 orders
    And the shopper has paid, but the callback is held
    When 8 copies of the callback arrive at the same instant
    Then the order becomes paid
    And the order is fulfilled exactly once

  @id:return-races-callback @must @once-only @race @needs:return
  Scenario: The shopper and the callback arrive at the same instant
    Cost: The shop now and then ships an ordinary order twice.
    Ground: The provider sends both at once, so in production this is the usual case.
    Fix: Put the return and the callback under the same lock or the same conditional
    update. A lock in only one of the two handlers protects nothing.

    Given 8 orders
    And the shopper has paid, but the callback is held
    When the callback and the shopper arrive at the same instant
    Then the order becomes paid
    And the order is fulfilled exactly once

  @id:acknowledges @should
  Scenario: Every genuine callback is acknowledged
    Cost: The provider keeps sending the same messages for days.
    Ground: A callback that gets no 2xx in time is sent again, for days (a sandbox choice).
    Fix: Answer 200 to every callback that verifies, also to a repeat, and leave slow work to a queue.

    Given an order
    And the shopper has paid, but the callback is held
    When the callback arrives
    Then the order becomes paid
    When the callback arrives once more, byte for byte
    And the callback arrives once more, signed afresh
    Then every genuine callback is acknowledged within 5 seconds

  @id:late-callback @must @needs:signature
  Scenario: Old news arrives after the final state
    Cost: A paid order turns unpaid, and the customer may never get the goods.
    Ground: Retries can change the order of callbacks. A paid order that turns unpaid is lost.
    Fix: Never let a callback move an order back from paid, or else act on the status
    that the provider reports now instead of the one in the message.

    Given an order
    And the shopper has paid, but the callback is held
    When the callback arrives
    Then the order becomes paid
    When a callback about an earlier state arrives late
    Then the order is paid in the end
