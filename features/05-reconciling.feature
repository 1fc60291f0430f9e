@reconciling @needs:reconcile @alone
Feature: The job that polls the provider keeps the same rules
  It is a third way for news to reach an order, beside the callback and the return.

  @id:reconcile-open @must @needs:create
  Scenario: The job meets an order whose shopper is still paying
    Ground: An open payment is neither paid nor lost. The shopper can finish it after the job has run.
    Fix: Have the job leave an order alone until the provider reports a final state.

    Given an order
    When the shop runs its reconciliation job
    Then the order does not become paid
    When the shopper pays
    Then the order becomes paid

  @id:reconcile-unpaid @must @explained-by:reconcile-open
  @explained-by:declined @explained-by:pending-then-rejected @explained-by:incomplete-3ds
  Scenario Outline: The job meets a payment that is <example>
    Ground: Goods sent for any state but the one that means paid may never be paid for.
    Fix: Send what the job reads through the same function as a callback, and fulfil only on the state that means paid.

    Given an order
    And the shopper <does>
    When the shop runs its reconciliation job
    Then the order does not become paid

    @inbank @lacent
    Examples:
      | example  | does                                     |
      | declined | is declined while every callback is held |

    @lacent
    Examples:
      | example | does                                  |
      | pending | finishes, and the decision is Pending |

    @linkpay
    Examples:
      | example    | does                     |
      | incomplete | leaves during 3-D Secure |

  @id:reconcile-granted @must @inbank @blocked-by:identifiers-then-approval
  @explained-by:reconcile-open @explained-by:granted-is-not-paid
  Scenario: The job meets a granted session
    Ground: Smart Rent guide, "Payment Session State Model": the shop is to deliver only once the session is completed.
    Fix: Send what the job reads through the same function as a callback, and fulfil only on completed.

    Given an order
    And the product needs the shop's approval
    And the shopper signs, and Inbank is slow to activate
    When the shop runs its reconciliation job
    Then the order does not become paid

  @id:reconcile-paid @must @once-only @explained-by:paid @explained-by:duplicate-callback @explained-by:resigned-duplicate
  Scenario: The job meets an order that is already fulfilled
    Ground: The provider goes on reporting a success for ever, so each run would ship again.
    Fix: Have the job use the same conditional update as the callback, and fulfil only if that changed a row.

    Given an order
    And the shopper pays
    And the order becomes paid
    When the shop runs its reconciliation job
    Then the order is fulfilled exactly once
