@inbank
Feature: Inbank
  A session is granted when the customer has signed, and completed only when the
  shop has approved and Inbank has activated the contract. Only completed means paid.

  @id:granted-is-not-paid @must
  Scenario: A granted session is not yet paid
    Cost: The shop ships goods before the contract is in force, and may never be paid.
    Ground: Smart Rent guide, "Payment Session State Model": the shop is to deliver only once the session is completed.
    Fix: On granted, send the identifiers and the approval, and nothing else. Fulfil on completed.

    Given an order
    And the product needs the shop's approval
    When the shopper signs, and Inbank is slow to activate
    And the shopper returns to the shop
    Then the order does not become paid
    When the contract is approved
    Then the order does not become paid

  @id:granted-then-completed @must @first
  Scenario: Both callbacks of one session are handled
    Cost: A customer signs a rental contract, and never gets the goods.
    Ground: Smart Rent guide, "Callbacks": one session announces granted, and later completed.
    Fix: Recognise a repeat by the session and its status together, not by the session alone.

    Given an order
    And the product needs the shop's approval
    And the shopper has paid, but the callback is held
    When the provider sends the held callbacks
    Then the shop acts on that second callback

  @id:identifiers-then-approval @must @first
  Scenario: The device is identified before the contract is approved
    Cost: Signed rental contracts never come into force, so those sales are lost.
    Ground: Smart Rent guide, "API Requests", step 5: asset list, identifiers, approval.
    Fix: Read the contract's asset list, send each of the hero device's identifierTypes
    to that asset, and only then send the approval.

    Given an order
    And the product is a rental
    And the shop approves over the API
    When the shopper signs, and Inbank is slow to activate
    And the shop sets about approving the contract
    Then the device's identifiers were sent before the approval

  @id:approves-once @should
  Scenario: A repeated granted callback gives no second approval
    Cost: The shop approves one contract several times, and gets errors for it.
    Ground: Redirect Payment guide, "Callbacks": of duplicated callbacks only the first is to be processed.
    Fix: Record that the order is approved, and do nothing when granted comes again.

    Given an order
    And the product needs the shop's approval
    And the shop approves over the API
    And the shopper signs, and Inbank is slow to activate
    And the contract is approved
    When the granted callback arrives again
    Then the shop has sent exactly one approval

  @id:approval-unavailable @should @alone
  Scenario: An approval that meets an error is sent again
    Cost: A short outage at Inbank loses a sale that was already signed.
    Ground: A signed contract that is never approved is never activated, and the sale is lost.
    Fix: Record the approval only once Inbank has accepted it. After an error, answer the
    callback with a 5xx, or try again from your queue or your reconciliation job.

    Given an order
    And the product needs the shop's approval
    And the shop approves over the API
    When the shopper signs, and Inbank answers the first approval with 500
    Then the contract is approved

  @id:reads-session @should
  Scenario: The shop asks Inbank before it fulfils
    Cost: The shop ships on one message's word, without the check that Inbank asks for.
    Ground: Smart Rent guide, "API Requests", step 6: a callback is only a cue to read the session and the contract.
    Fix: After verifying a callback, read the session and then its contract, and
    fulfil if they are completed and activated.

    Given an order
    And the shopper has paid, but the callback is held
    When the callback arrives
    Then the order becomes paid
    And the shop has read the completed session, and a rental's contract

  @id:contract-cancelled @must
  Scenario: A contract is cancelled after it was granted
    Cost: The shop ships goods for a contract that Inbank will never pay out.
    Ground: Smart Rent guide, "Contract State Model": a signed contract can still be cancelled, and is then never paid out.
    Fix: Fulfil on completed alone, and fail the order on cancelled.

    Given an order
    And the product needs the shop's approval
    When the shopper signs, and Inbank is slow to activate
    Then the order does not become paid
    When Inbank cancels the contract
    Then the order does not become paid
    And ideally the order is failed in the end

  @id:return-without-cookies @must
  Scenario: The shopper returns without the shop's session cookie
    Cost: A customer who has just paid sees an error page.
    Ground: The return is a POST from Inbank's site, and browsers keep SameSite=Lax and Strict cookies back from those.
    Fix: Let the return route work without a session or a CSRF token: find the order
    by the signed message, and answer with a 303 to its page.

    Given an order
    And the shopper pays
    And the order becomes paid
    When the shopper returns to the shop
    Then the shopper sees no error page

  @id:expired @should @alone @needs:reconcile
  Scenario: A session expires in silence
    Cost: Abandoned orders stay open for ever, and may tie up stock.
    Ground: Smart Rent guide, "Callbacks": expiry is not among the events, so the order would stay open for ever.
    Fix: Run a job that reads the session of each pending order, and fails the order if it has expired.

    Given an order
    When Inbank lets the session expire
    And the shop runs its reconciliation job
    Then the order becomes failed
