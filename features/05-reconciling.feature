@reconciling @needs:reconcile @alone
Feature: The job that polls the provider keeps the same rules
  It is a third way for news to reach an order, beside the callback and the return.

  @id:reconcile-open @must @needs:create
  Scenario: The job meets an order whose shopper is still paying
    Cost: An order is shipped or given up while its customer is still paying.
    Ground: An open payment is neither paid nor lost. The shopper can finish it after the job has run.
    Fix: Have the job leave an order alone until the provider reports a final state.

    Given an order
    When the shop runs its reconciliation job
    Then the order does not become paid
    When the shopper pays
    Then the order becomes paid

  @id:reconcile-unpaid @must @needs:create
  Scenario Outline: The job meets a payment that is <example>
    Cost: The shop's polling job ships goods that nobody has paid for.
    Ground: Goods sent for any state but the one that means paid may never be paid for.
    Fix: Send what the job reads through the same function as a callback, and fulfil only on the state that means paid.

    Given an order
    And the shopper <does>
    When the shop runs its reconciliation job
    Then the order does not become paid

    Examples:
      | example  | does                                     |
      | declined | is declined while every callback is held |

    @lacent
    Examples:
      | example | does                                  |
      | pending | finishes, and the decision is Pending |

  @id:reconcile-incomplete @must @linkpay
  Scenario: The job meets a payment that stopped at 3-D Secure
    Cost: The shop's polling job ships goods before the card is charged.
    Ground: LinkPay guide, payment_state: waiting_for_3ds_response is an incomplete payment.
    Fix: Send what the job reads through the same function as a callback, and fulfil only on settled and authorised.

    Given an order
    And the shopper leaves during 3-D Secure
    # The job knows of the payment only once the shop has worked through its callback.
    And the order does not become paid
    When the shop runs its reconciliation job
    Then the order does not become paid

  @id:reconcile-granted @must @inbank
  Scenario: The job meets a granted session
    Cost: The shop's polling job ships goods before the contract is in force.
    Ground: Smart Rent guide, "Payment Session State Model": the shop is to deliver only once the session is completed.
    Fix: Send what the job reads through the same function as a callback, and fulfil only on completed.

    Given an order
    And the product needs the shop's approval
    And the shopper signs, and Inbank is slow to activate
    When the shop runs its reconciliation job
    Then the order does not become paid

  @id:reconcile-lost @must @needs:create
  Scenario: The job meets a paid order whose callback was lost
    Cost: A customer pays, and the order stays unpaid.
    Ground: A provider gives up on a callback in the end. After that, only the job can find the payment.
    Fix: Send what the job reads through the same function as a callback, so that a success marks the order paid and fulfils it.

    Given an order
    And the shopper has paid, but the callback is held
    When the shop runs its reconciliation job
    Then the job has asked about the order
    And the order becomes paid

  @id:reconcile-then-callback @must @once-only @needs:create
  Scenario: The callback arrives after the job has found the payment
    Cost: The shop ships the goods twice whenever its polling job is quicker than the callback.
    Ground: A callback that is late, or retried, still comes after the job has read the same news.
    Fix: Guard against duplicates on the order or the payment, in the function that fulfils.
    A list of the callbacks that have been seen knows nothing of what the job has done.

    Given an order
    And the shopper has paid, but the callback is held
    When the shop runs its reconciliation job
    And the callback arrives
    Then the order becomes paid
    And the order is fulfilled exactly once

  @id:reconcile-paid @must @once-only
  Scenario: The job meets an order that is already fulfilled
    Cost: The shop's polling job ships the goods again each time that it runs.
    Ground: The provider goes on reporting a success for ever, so each run would ship again.
    Fix: Have the job use the same conditional update as the callback, and fulfil only if that changed a row.

    Given an order
    And the shopper pays
    And the order becomes paid
    When the shop runs its reconciliation job
    Then the order is fulfilled exactly once
