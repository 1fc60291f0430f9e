@outages
Feature: The provider has a bad day
  An error from the provider is never a payment, loses none, and gives nothing away.

  @id:provider-down @must @alone @needs:create @blocked-by:valid-requests @blocked-by:fresh-nonce
  Scenario Outline: Starting a payment meets <answer>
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
    Ground: A callback that was answered with a 2xx is not sent again, so the paid order is lost.
    Fix: If the status cannot be read, answer with a 5xx so that the provider retries, or retry from your own queue.

    Given an order
    And the shopper has paid, but the callback is held
    When the provider's status query fails once
    And the provider sends the held callbacks
    Then the order becomes paid
    And the shop did query the status

  @id:secret-kept @must @alone
  Scenario: The shop's secrets stay on its server
    Ground: Whoever has the secret can sign a success for any order.
    Fix: Keep the secret out of URLs, pages and error messages, and replace one that has been shown.

    Given an order
    When somebody provokes the shop's error messages
    And the shopper pays and goes straight back to the shop
    Then the shopper has seen no secret
