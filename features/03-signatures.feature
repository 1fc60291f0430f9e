@signatures
Feature: Only the provider is believed
  Anybody can send a request to the shop's callback and return URLs. The signature
  is what tells the provider's messages from the rest.

  @id:forged-callback @must @forgery @needs:signature
  Scenario Outline: A callback claims success with a signature that is <signature>
    Cost: Anybody can get goods without paying.
    Ground: The guides demand that a message is verified first. Otherwise anybody can have goods for nothing.
    Fix: Before anything else, compute the signature over the message as it arrived,
    and compare the whole of it in constant time. Treat a missing or empty one as wrong, and answer with a 4xx.

    Given an order
    When a callback claims success with a signature that is <signature>
    Then the order does not become paid
    And ideally the shop does not answer with a server error
    And ideally the shop does not call the provider about it

    Examples:
      | example   | signature                      |
      | missing   | missing                        |
      | empty     | empty                          |
      | truncated | truncated                      |
      | wrong-key | made with another key          |
      | tampered  | left over from another message |

  @id:forged-return @must @forgery @needs:return @needs:signature
  Scenario Outline: A return claims success with a signature that is <signature>
    Cost: A shopper can get goods without paying, from their own browser.
    Ground: The return passes through the shopper's browser, where they can write what they like.
    Fix: Verify the return exactly as you verify a callback, or let it only show the order and never change it.

    Given an order
    When a return claims success with a signature that is <signature>
    Then the order does not become paid
    And ideally the shop does not answer with a server error
    And ideally the shop does not call the provider about it

    Examples:
      | example   | signature                      |
      | missing   | missing                        |
      | empty     | empty                          |
      | truncated | truncated                      |
      | wrong-key | made with another key          |
      | tampered  | left over from another message |

  @id:guessable-key @must @forgery @needs:signature
  Scenario Outline: A <channel> claims success, and is signed with <key>
    Cost: Anybody can have goods for nothing.
    Ground: A secret whose variable is unset becomes "", "undefined" or "None", and anybody can sign with that.
    Fix: Refuse to start without the secret. If you accept several keys, as while one is being replaced, leave out those that are not set.

    Given an order
    When a <channel> claims success with a signature that is made with <key>
    Then the order does not become paid

    Examples:
      | example        | channel  | key             |
      | callback-empty | callback | the empty key   |
      | callback-other | callback | a guessable key |

    @needs:return
    Examples:
      | example      | channel | key             |
      | return-empty | return  | the empty key   |
      | return-other | return  | a guessable key |

  @id:forged-failure @must @forgery @needs:signature
  Scenario: A forged decline does not spoil an order
    Cost: Anybody can make other customers' orders fail.
    Ground: A shop that verifies only good news lets anybody fail its customers' orders.
    Fix: Verify every callback before reading what it says.

    Given an order
    When a callback claims failure with a signature that is made with another key
    Then the order does not become failed
    When the shopper pays
    Then the order becomes paid

  @id:forgery-first @must @forgery @needs:signature
  Scenario: A forgery does not make the genuine callback look like a repeat
    Cost: Anybody can make the shop ignore a customer's real payment.
    Ground: A shop that notes ids before it verifies them then drops the real payment.
    Fix: Verify first. Record an id or a nonce as seen only after its message has verified.

    Given an order
    And the shopper has paid, but the callback is held
    When a forged copy of the callback arrives, and then the genuine one
    Then the order becomes paid

  @id:doubled-field @must @forgery
  Scenario Outline: A declined <channel> has a second state <side> the signed one
    Cost: A shopper who was declined can get the goods anyway.
    Ground: Anybody can add a field to a genuine message, and parsers differ on whether the first or the last copy counts.
    Fix: Parse the message once, and act on the very values that you verified. Or refuse a message that has a field twice.

    Given an order
    When a well-signed <channel> says declined, with second copies of its fields <side> it that claim success
    Then the order does not become paid

    @needs:return @needs:signature
    Examples:
      | example       | channel | side   |
      | return-before | return  | before |
      | return-after  | return  | after  |

    # Lacent signs a notification's whole body.
    @inbank @linkpay @needs:signature
    Examples:
      | example         | channel  | side   |
      | callback-before | callback | before |
      | callback-after  | callback | after  |

  @id:other-order @must @forgery @needs:return
  Scenario: One order's success does not pay for another
    Cost: A shopper can pay for one order and get two.
    Ground: The signature covers the message, and neither the URL nor the cookies.
    One cheap purchase would pay for any number of others.
    Fix: Find the order by the payment id inside the signed message, never by the URL or the session.

    Given an order
    And another order has been paid, but its callback is held
    When the other order's return is sent to this order's address
    And the other order's callback is sent to this order's address
    Then the order does not become paid

  @id:cancel-url-after-paying @must @needs:return @inbank @lacent
  Scenario: The cancel URL does not undo a payment
    Cost: A customer who presses Back loses an order that is paid.
    Ground: A visit to the cancel URL is unsigned, and the browser's history can repeat it at any time.
    Fix: Let the cancel URL only show a page. The cancellation itself arrives as a callback.

    Given an order
    And the shopper pays
    And the order becomes paid
    When the shopper opens the shop's cancel URL
    Then the order is paid in the end

  @id:cancel-url-before-paying @should @needs:return @inbank @lacent
  Scenario: The cancel URL does not block a payment
    Cost: A customer who hesitates and then pays gets no goods.
    Ground: A visit to the cancel URL is unsigned, and cancels nothing at the provider, where the shopper can still pay.
    Fix: Let the cancel URL only show a page, or let a payment move an order from failed to paid.

    Given an order
    When the shopper opens the shop's cancel URL
    And the shopper pays
    Then the order becomes paid

  @id:unknown-payment @should
  Scenario: A callback is about a payment that the shop does not know
    Cost: A stranger's payment causes errors in the shop for days.
    Ground: Another system may share the account, and a 500 makes the provider retry for days.
    Fix: When no order has the payment's id, log it, change nothing, and answer 200 or 404.

    Given an order
    When a well-signed callback arrives about a payment that the shop never started
    Then the order does not become paid
    And the shop does not answer with a crash

  @id:stale-callback @should @needs:signature
  Scenario: A day-old message is not taken at its word
    Cost: Whoever has copied an old message can use it at any later time.
    Ground: A signed message stays valid for ever unless its timestamp is checked.
    Fix: Refuse a timestamp that is more than a few minutes old, or ask the provider for the status before acting.

    Given an order
    When a well-signed callback from 24 hours ago claims success
    Then the order does not become paid

  @id:awkward-but-valid
  Scenario Outline: A genuine callback is accepted with <what>
    Cost: Some customers pay, and the shop turns their payment away.
    Ground: The signature covers the provider's own bytes, and it is free to write them in any valid way.
    Fix: Verify the text as it arrived, decoded exactly once. Do not parse and write it
    again, turn + into a space, or strip backslashes.

    Given an order with "<text>" in its reference and in the customer's name
    When the shopper has paid, but the callback is held
    And the callback arrives, written "<written>"
    Then the order becomes paid

    @must @inbank @lacent @linkpay
    Examples:
      | example    | what                          | text     | written           |
      | spacing    | other spacing and field order | -        | spaced, reordered |
      | symbols    | + and / in it                 | +/       | symbols           |
      | characters | spaces, #, ' and õ in it      | õ #'õ    | percent           |

    @must @lacent @linkpay
    Examples:
      | example | what                        | text   | written |
      | escapes | quotes, & and escapes in it | /"õ" & | escaped |

    # The PHP sample in Inbank's guide strips backslashes.
    @should @inbank
    Examples:
      | example | what                        | text   | written |
      | escapes | quotes, & and escapes in it | /"õ" & | escaped |

  @id:awkward-but-valid @must @needs:return @needs:signature
  Scenario Outline: A genuine return is accepted with <what>
    Cost: Some customers pay, and the shop turns their payment away.
    Ground: The signature covers the decoded values, and may itself hold + and /.
    Fix: Decode each parameter exactly once, and verify those values.

    Given an order with "<text>" in its reference and in the customer's name
    When the shopper has paid, but the callback is held
    And the shopper returns, with the message written "<written>"
    Then the shopper sees no error page
    When the callback arrives
    Then the order becomes paid

    Examples:
      | example           | what                        | text    | written            |
      | return-symbols    | + and / in it               | +/      | symbols            |
      | return-characters | spaces, &, #, ' and õ in it | õ & #'õ | percent, reordered |

  @id:extra-field @should @needs:signature
  Scenario: The provider adds a field
    Cost: On the day that the provider adds a field, no order gets paid.
    Ground: Providers add fields without notice, and sign them with the rest.
    Fix: Verify what arrived instead of a fixed list of fields, and ignore those you do not know.

    Given an order
    And the shopper has paid, but the callback is held
    When the callback arrives with a signed field that the guide does not list
    Then the order becomes paid
