@interleaving @race @alone
Feature: Two messages about one order meet at every step
  The harness pauses the shop before each query, mail and call in turn, and lets
  a second message get ahead. A race that needs luck in production needs none here.

  @id:paused @must @once-only
  Scenario Outline: The <first> is paused at each step, and <second> gets ahead of it
    Cost: The shop ships, mails or takes stock twice when two messages meet.
    Ground: The callback, its copies, the shopper's return and the polling job can all be at work at once, in different processes.
    Fix: Let the database decide who acts, with a conditional update, a row lock or a unique key.
    Ship, mail and take stock only in the request that won, and never on a status that was read before the lock.
    Use the same guard for the callback, the return and the job. A lock in memory holds for one process only.

    When the <first> is paused at each step, and <second> gets ahead of it
    Then the order is fulfilled exactly once

    Examples:
      | example       | first    | second |
      | callback-copy | callback | a copy |

    @needs:return
    Examples:
      | example         | first    | second       |
      | callback-return | callback | the return   |
      | return-callback | return   | the callback |

    @needs:reconcile
    Examples:
      | example      | first    | second          |
      | callback-job | callback | the polling job |

    @needs:reconcile @needs:create
    Examples:
      | example      | first       | second       |
      | job-callback | polling job | the callback |
