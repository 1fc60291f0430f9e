Feature: The shop has a bad day
  A connection breaks, a mail is refused, or the shop is killed. The provider
  retries only a callback that got no 2xx.

  @id:cut @must @crash @alone
  Scenario Outline: The connection is cut <when> each step of the callback
    Cost: A database error loses a paid order, or ships it twice.
    Ground: Connections break, and a statement whose answer was lost may or may not have taken effect.
    Fix: Record that the message was seen in the same transaction as the work, and answer 200 only after the commit.
    On any error answer with a 5xx, so that the provider retries.

    When the connection is cut <when> each step of the callback
    Then the order is not lost
    And the order is fulfilled exactly once

    Examples:
      | when   |
      | before |
      | after  |

  @id:mail-refused @must @crash @alone
  Scenario: The mail server refuses a mail
    Cost: A mail that fails loses a paid order, or ships it twice.
    Ground: Mail servers refuse mail for a while, and that says nothing about the payment.
    Fix: Send mail after the commit, or from an outbox. Never let its failure take back the payment.

    When each mail of the callback is refused once
    Then the order is not lost
    And the order is fulfilled exactly once

  @id:killed @must @crash @alone
  Scenario: The shop is killed before each step of the callback
    Cost: A deployment or a crash loses a paid order, or ships it twice.
    Ground: A process can end between any two steps, and a callback that got a 2xx never comes again.
    Fix: Answer 200 only once the work, or a record of it in a durable queue, is committed.
    Record that the message was seen in that same transaction.

    When the shop is killed before each step of the callback
    Then the order is not lost
    And the order is fulfilled exactly once

  @id:killed-after-answer @must @crash @alone
  Scenario: The shop is killed as soon as it has answered
    Cost: A deployment or a crash loses a paid order.
    Ground: Work that waits in memory ends with the process, and a callback that got a 2xx never comes again.
    Fix: Answer 200 only once the work, or a record of it in a durable queue, is committed.
    Record that the message was seen in that same transaction.

    Given the harness runs the shop
    And an order
    And the shopper has paid, but the callback is held
    When the callback arrives
    And the shop is killed
    And the shop is started again
    And the shop gets the time to recover
    Then the order is not lost
    And the order is fulfilled exactly once

  @id:duplicate-after-restart @must @crash @alone @once-only
  Scenario: The shop restarts between a callback and its duplicate
    Cost: After a deployment, the shop ships again for a repeated callback.
    Ground: A repeat can come days later, and the shop's memory does not last that long.
    Fix: Recognise a repeat by what the database says about the order, never by a set or a cache in memory.

    Given the harness runs the shop
    And an order
    And the shopper has paid, but the callback is held
    When the callback arrives
    Then the order becomes paid
    When the shop finishes its work, and is restarted
    And the callback arrives once more, byte for byte
    Then the order is fulfilled exactly once

  @id:shop-down @must @crash @alone
  Scenario: The shop is down through several retries
    Cost: A customer who pays during a deployment never gets the goods.
    Ground: The provider goes on retrying, and its callback may reach a process that never saw the checkout.
    Fix: Keep all that the callback needs in the database, and act on a retry as on a first attempt.

    Given the harness runs the shop
    And an order
    And the shopper has paid, but the callback is held
    When the shop is killed
    And the provider tries the held callback 3 times in vain
    And the shop is started again
    And the shop gets the time to recover
    Then the order is not lost
    And the order is fulfilled exactly once

  @id:secret-in-log @should @last
  Scenario: The shop's logs hold no secret
    Cost: Whoever can read the logs can sign a success for any order.
    Ground: Logs are copied to more places, and read by more people, than the shop's settings are.
    Fix: Log ids and outcomes. Leave out settings, Authorization headers and the text that is signed, and replace a secret that has been logged.

    Given the shop's logs are being kept
    And an order
    When somebody provokes the shop's error messages
    And the shopper pays and goes straight back to the shop
    Then the order becomes paid
    And the shop has logged no secret
