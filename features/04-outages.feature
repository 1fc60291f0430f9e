@outages
Feature: The provider has a bad day
  An error from the provider is never a payment, loses none, and gives nothing away.

  @id:provider-down @must @alone @needs:create
  Scenario Outline: Starting a payment meets <answer>
    Cost: The shop ships goods for nothing while the provider is down.
    Ground: An order that is taken for paid after an error ships for nothing.
    Fix: Check the status and the body of the provider's answer. On any error, leave the order unpaid and tell the shopper.

    Given the provider answers every new payment with <answer>
    When the shopper tries to order
    And the provider recovers
    Then the order does not become paid

    Examples:
      | example | answer               |
      | 500     | 500                  |
      | 401     | 401                  |
      | dropped | a dropped connection |

  @id:status-unavailable @should
  Scenario: The status query fails during the callback
    Cost: A short outage at the provider loses a paid order for good.
    Ground: A callback that was answered with a 2xx is not sent again, so the paid order is lost.
    Fix: If the status cannot be read, answer with a 5xx so that the provider retries, or retry from your own queue.

    Given an order
    And the shopper has paid, but the callback is held
    When the provider's status query fails once
    And the provider sends the held callbacks
    Then the order becomes paid
    And the shop did query the status

  @id:status-lags @should
  Scenario: The callback arrives before the status API shows the payment
    Cost: A customer pays, and the order stays unpaid.
    Ground: No guide promises that the status is as new as the callback. One that was answered with a 2xx is not sent again.
    Fix: If a callback is ahead of the status, or an unsigned one finds it unfinished, answer with a 5xx so that the provider retries, or ask again from your own queue.

    Given an order
    When the callback announces success before the status API shows it
    Then the order becomes paid

  @id:provider-silent @should @slow @alone @needs:create
  Scenario: The provider does not answer a new payment
    Cost: Every worker hangs, and the whole shop goes down with the provider.
    Ground: Many HTTP clients wait for ever unless they are given a timeout.
    Fix: Give every call to the provider a timeout, and treat running out of it as any other error.

    When the provider never answers the shop's new payment
    Then the order does not become paid

  @id:status-silent @should @slow @alone
  Scenario: The provider does not answer a status query
    Cost: Every worker hangs, and the whole shop goes down with the provider.
    Ground: Many HTTP clients wait for ever unless they are given a timeout.
    Fix: Give every call to the provider a timeout, and treat running out of it as any other error.

    Given an order
    And the shopper has paid, but the callback is held
    When the provider never answers the shop's status query
    And the provider sends the held callbacks
    Then the order becomes paid

  @id:status-error @must
  Scenario: A declined order stays unpaid when the status query fails
    Cost: The shop ships declined orders while the provider is down.
    Ground: An error says nothing about the payment. A shop that takes it for a yes ships for nothing in every outage.
    Fix: If the status cannot be read, leave the order as it is, and try again later.

    Given an order
    And the shopper is declined while every callback is held
    When the provider's status query fails once
    And the shopper returns to the shop
    And the provider's status query fails once
    And the callback arrives
    Then the order does not become paid
    And the shop did query the status

  @id:status-error-forged @must @forgery @needs:signature
  Scenario: A forgery is not believed when the status query fails
    Cost: Anybody can get goods without paying while the provider is down.
    Ground: A shop that asks the provider instead of verifying has nothing to go by when it gets no answer.
    Fix: Never fall back on a message that you have not verified. Leave the order as it is, and try again later.

    Given an order
    When the provider's status query fails once
    And a callback claims success with a signature that is made with another key
    Then the order does not become paid

  @id:secret-kept @must @alone
  Scenario: The shop's secrets stay on its server
    Cost: A shopper can learn how to mark any order as paid.
    Ground: Whoever has the secret can sign a success for any order.
    Fix: Keep the secret out of URLs, pages and error messages, and replace one that has been shown.
    Never tell a sender which signature you expected: they can send it back.

    Given an order
    When somebody provokes the shop's error messages
    And the shopper pays and goes straight back to the shop
    Then the shopper has seen no secret
    And the shop has not told the forger the right signature
