@paying
Feature: An order follows its payment
  Goods go out for every order that is paid, and for no other.

  @id:paid @must @first
  Scenario: A paid order is fulfilled once
    Cost: A customer pays, and gets no goods or gets them twice.
    Ground: A customer who has paid must get the goods, once.
    Fix: On each callback, verify the signature, find the order by the provider's
    payment id, and when the payment has succeeded mark the order paid and fulfil it.

    Given an order
    Then the order is waiting for payment
    When the shopper pays and goes straight back to the shop
    Then the order becomes paid
    And the order is fulfilled exactly once

  @id:never-returns @must @first @gate
  Scenario: The shopper closes the tab after paying
    Cost: A customer who pays and closes the tab never gets the goods.
    Ground: The shopper's browser may never come back. Only the server callback is sure to arrive.
    Fix: Do all the work in the callback handler. It gets no cookie, no login and no
    CSRF token, so exempt its route from those checks: the signature is its protection.

    Given an order
    When the shopper pays
    Then the order becomes paid

  @id:declined @must
  Scenario: The provider declines the payment
    Cost: The shop ships goods for a payment that was declined.
    Ground: Callbacks announce failures too. Goods sent for one are never paid for.
    Fix: Fulfil only on the state that means paid. Show a declined order as failed,
    unless the shopper can try again on the same order.

    Given an order
    When the shopper is declined
    And the shopper returns to the shop
    Then the order does not become paid
    And ideally the order is failed in the end

  @id:cancelled @must
  Scenario: The shopper cancels
    Cost: The shop ships goods for a payment that the customer cancelled.
    Ground: Callbacks announce cancellations too. Goods sent for one are never paid for.
    Fix: Fulfil only on the state that means paid. Show a cancelled order as failed,
    unless the shopper can try again on the same order.

    Given an order
    When the shopper cancels
    And the shopper returns to the shop
    Then the order does not become paid
    And ideally the order is failed in the end

  @id:exact-amount @must
  Scenario Outline: <amount> EUR reaches the provider to the cent, and pays the order
    Cost: The customer is charged the wrong amount, or pays and gets nothing.
    Ground: In binary floating point 8.20 times 100 is just under 820, so cutting off the fraction loses a cent.
    Fix: Keep money in whole cents or in a decimal type, and never pass it through a float,
    neither to send it nor to compare it with what was paid. Write it with two decimals.

    Given an order of <amount> EUR
    Then the provider is asked for exactly that amount
    When the shopper pays
    Then the order becomes paid

    Examples:
      | amount  |
      | 8.20    |
      | 19.99   |
      | 24.05   |
      | 1499.95 |

  @id:tampered-price @should
  Scenario: The shopper lowers a price that the checkout sends
    Cost: Anybody can choose what to pay, by editing a field in the browser.
    Ground: Whatever a browser sends can be changed. Some shops do let the customer choose, as for a gift card.
    Fix: Take only the goods and their quantities from the request. Look their prices up
    on the server, and work out the total there.

    Given an order
    When the shopper orders the same again, and lowers the prices that the browser sends
    Then the provider is not asked for less

  @id:valid-requests @must @last
  Scenario: Every call to the provider is valid
    Cost: The provider refuses the shop's calls, so sales are lost.
    Ground: The provider refuses a call that breaks its guide's rules on authentication or content.
    Fix: Mend the call as the message says. The sandbox gives the same advice in the
    X-Sandbox-Hint header of each refusal.

    Given the shop has been through a purchase
    Then every call that the shop made was authentic and well formed
    And ideally no call needed the sandbox's tolerance
