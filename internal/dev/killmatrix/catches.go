package main

import (
	"slices"

	"paysandbox/internal/conformance/catalog"
	"paysandbox/internal/conformance/result"
)

// catch names a scenario that has to catch one of the demo shop's bugs. An id
// without a provider stands for every provider that has the scenario and the bug.
type catch struct {
	bug, scenario string
	want          result.Outcome
	except        []string // providers
}

func fails(bug, scenario string, except ...string) catch {
	return catch{bug, scenario, result.Failed, except}
}

func warns(bug, scenario string, except ...string) catch {
	return catch{bug, scenario, result.Warned, except}
}

// may names a scenario that catches the bug too when the timing is right, or in passing.
func may(bug, scenario string) catch { return catch{bug: bug, scenario: scenario} }

func (c catch) names(s catalog.Scenario) bool {
	return s.Is(c.scenario) && !slices.Contains(c.except, s.Provider)
}

// catches lists the scenarios that must catch each bug. A finding under any other
// rule is a flaw in the suite, because it blames the shop for the wrong thing.
func catches() []catch {
	return append(realCatches(), []catch{
		fails("ignores-callbacks", "paid"),
		fails("truncates-cents", "exact-amount/8.20"),
		fails("truncates-cents", "exact-amount/19.99"),
		fails("thousands-separator", "exact-amount/1499.95"),
		fails("unpadded-cents", "exact-amount/24.05"),
		fails("compares-floats", "exact-amount/8.20"),
		fails("compares-floats", "exact-amount/19.99"),
		fails("invalid-request", "valid-requests"),
		fails("pays-on-any-callback", "declined"),
		fails("pays-on-any-callback", "cancelled"),
		fails("needs-return", "never-returns"),
		fails("csrf-blocks-callback", "never-returns"),
		fails("fails-early-return", "return-first"),
		fails("return-fulfils-again", "callback-first"),
		fails("no-dedupe", "duplicate-callback"),
		fails("no-dedupe", "retried-callback"),
		fails("dedupes-by-signature", "resigned-duplicate"),
		fails("check-then-act", "concurrent-callbacks"),
		fails("locks-one-channel", "return-races-callback"),
		may("check-then-act", "paused"),
		may("locks-one-channel", "paused"),
		fails("lock-expires", "paused/callback-copy"),
		may("lock-expires", "concurrent-callbacks"),
		may("lock-expires", "return-races-callback"),
		warns("errors-on-duplicate", "acknowledges"),
		fails("last-write-wins", "late-callback"),
		fails("no-verify", "forged-callback"),
		fails("verifies-if-present", "forged-callback/missing"),
		fails("prefix-compare", "forged-callback/truncated"),
		fails("no-verify", "forged-return"),
		fails("verifies-if-present", "forged-return/missing"),
		fails("prefix-compare", "forged-return/truncated"),
		fails("empty-key", "guessable-key/callback-empty"),
		fails("empty-key", "guessable-key/return-empty"),
		fails("undefined-key", "guessable-key/callback-other"),
		fails("undefined-key", "guessable-key/return-other"),
		fails("public-id-key", "guessable-key/callback-other"),
		fails("public-id-key", "guessable-key/return-other"),
		fails("trusts-return", "forged-return"),
		fails("verifies-only-success", "forged-failure"),
		fails("dedupes-before-verify", "forgery-first"),
		fails("believes-first-copy", "doubled-field/return-before"),
		fails("believes-first-copy", "doubled-field/callback-before"),
		fails("believes-last-copy", "doubled-field/return-after"),
		fails("believes-last-copy", "doubled-field/callback-after"),
		fails("trusts-url-order", "other-order"),
		fails("cancel-url-unpays", "cancel-url-after-paying"),
		warns("cancel-url-is-final", "cancel-url-before-paying"),
		warns("crashes-on-unknown", "unknown-payment"),
		warns("no-freshness", "stale-callback"),
		fails("reserialises", "awkward-but-valid/spacing", "linkpay"),
		fails("reserialises", "linkpay/awkward-but-valid/characters"),
		fails("reserialises", "linkpay/awkward-but-valid/escapes"),
		fails("plus-to-space", "awkward-but-valid/symbols"),
		fails("plus-to-space", "awkward-but-valid/return-symbols"),
		fails("wrong-charset", "awkward-but-valid/characters"),
		fails("wrong-charset", "awkward-but-valid/return-characters"),
		fails("strips-slashes", "awkward-but-valid/escapes", "inbank"),
		warns("fixed-field-list", "extra-field"),
		fails("error-is-success", "provider-down"),
		warns("acks-then-loses", "status-unavailable"),
		warns("gives-up-on-lag", "status-lags"),
		warns("no-timeout", "provider-silent"),
		warns("no-timeout", "status-silent"),
		fails("fails-open", "status-error"),
		fails("falls-back-on-message", "status-error-forged"),
		warns("falls-back-on-message", "forged-callback/wrong-key"),
		fails("leaks-secret", "secret-kept"),
		fails("tells-signature", "secret-kept"),
		fails("reconcile-gives-up", "reconcile-open"),
		fails("reconcile-pays-unpaid", "reconcile-unpaid"),
		fails("reconcile-pays-unpaid", "inbank/reconcile-granted"),
		fails("reconcile-pays-unpaid", "linkpay/reconcile-incomplete"),
		fails("reconcile-ignores-lost", "reconcile-lost"),
		fails("reconcile-leaves-no-guard", "reconcile-then-callback"),
		fails("reconcile-reships", "reconcile-paid"),

		warns("strips-slashes", "inbank/awkward-but-valid/escapes"),
		fails("pays-on-granted", "inbank/granted-is-not-paid"),
		fails("pays-on-granted", "inbank/contract-cancelled"),
		fails("first-callback-only", "inbank/granted-then-completed"),
		fails("skips-identifiers", "inbank/identifiers-then-approval"),
		warns("approves-twice", "inbank/approves-once"),
		warns("approval-not-retried", "inbank/approval-unavailable"),
		warns("trusts-message", "inbank/reads-session"),
		fails("needs-cookie", "inbank/return-without-cookies"),
		warns("never-reconciles", "inbank/expired"),
		warns("never-reconciles", "inbank/reconcile-lost"),

		fails("pays-on-pending", "lacent/pending-then-accepted"),
		fails("pays-on-pending", "lacent/pending-then-rejected"),
		fails("pays-on-pending", "lacent/pending-then-cancelled"),
		fails("pending-is-final", "lacent/pending-then-accepted"),
		warns("pending-is-final", "lacent/pending-then-rejected"),
		warns("pending-is-final", "lacent/pending-then-cancelled"),
		fails("needs-request-reference", "lacent/optional-reference"),
		fails("reuses-nonce", "lacent/fresh-nonce"),
		fails("ignores-response-signature", "lacent/forged-response"),
		warns("ignores-response-signature", "lacent/forged-redirect"),
		warns("ignores-amount", "lacent/wrong-amount"),
		warns("compares-amounts-as-text", "lacent/wrong-amount"),
		fails("ignores-till-decision", "lacent/barcode-accepted"),
		fails("200-is-accepted", "lacent/barcode-rejected"),
		fails("till-error-is-paid", "lacent/barcode-error"),
		warns("blind-till-retry", "lacent/barcode-answer-lost"),
		fails("200-is-accepted", "lacent/refund-rejected"),
		fails("refunds-in-euros", "lacent/refund-partial"),
		fails("refunds-in-euros", "lacent/refund-full"),
		warns("refund-key-by-amount", "lacent/refund-repeated"),
		fails("ships-after-refund", "lacent/refund-replay"),
		fails("books-failed-refund", "lacent/refund-error/400"),
		warns("books-failed-refund", "lacent/refund-error/500"),
		warns("books-failed-refund", "lacent/refund-error/dropped"),
		warns("blind-refund-retry", "lacent/refund-answer-lost"),

		fails("signs-decoded-query", "linkpay/signed-link"),
		fails("fixed-field-order", "linkpay/awkward-but-valid/spacing"),
		fails("settled-only", "linkpay/authorised-is-paid"),
		fails("trusts-transaction-result", "linkpay/state-decides"),
		fails("pays-on-any-callback", "linkpay/incomplete-3ds"),
		fails("demands-3ds", "linkpay/paid-without-3ds"),
		fails("failure-is-final", "linkpay/second-attempt"),
		warns("ignores-amount", "linkpay/underpaid"),
		warns("compares-amounts-as-text", "linkpay/underpaid"),
		fails("trusts-callback-reference", "linkpay/swapped-reference"),
		fails("trusts-unsigned-fields", "linkpay/unsigned-field"),
		fails("trusts-unsigned-event", "linkpay/subscription-unsigned-field"),
		warns("ignores-username", "linkpay/other-merchant"),
		fails("ignores-subscription-events", "linkpay/subscription-activated"),
		fails("access-on-any-event", "linkpay/subscription-creation-failed"),
		fails("dedupes-by-subscription", "linkpay/subscription-renewals"),
		fails("remembers-last-charge", "linkpay/subscription-old-charge"),
		fails("ships-failed-renewal", "linkpay/subscription-renewal-failed"),
		fails("misses-cancellation", "linkpay/subscription-cancelled"),
		fails("unsettled-is-final", "linkpay/subscription-recovers"),
		fails("no-nonce-check", "linkpay/subscription-replay"),
		fails("charge-reopens", "linkpay/subscription-replay"),
		warns("last-event-wins", "linkpay/subscription-late-retry"),
		fails("no-verify", "linkpay/subscription-forged"),
		fails("verifies-if-present", "linkpay/subscription-forged"),
		fails("prefix-compare", "linkpay/subscription-forged"),
		fails("empty-key", "linkpay/subscription-forged"),
		fails("undefined-key", "linkpay/subscription-forged"),
		fails("public-id-key", "linkpay/subscription-forged"),

		fails("believes-callback", "everypay/unverified/callback"),
		fails("believes-return", "everypay/unverified/return"),
		fails("trusts-request-reference", "everypay/swapped-reference"),
		fails("fails-unfinished-return", "everypay/processing-then-settled"),
		fails("pays-unfinished-return", "everypay/processing-then-failed"),
		fails("status-error-fails-order", "everypay/status-error-settled"),
		warns("status-error-fails-order", "everypay/status-unavailable"),
		fails("later-event-reships", "everypay/later-event"),
		fails("ships-after-refund", "everypay/later-event/full-refund"),
		fails("books-refund-twice", "everypay/portal-refund"),
		fails("books-refund-twice", "everypay/refund-partial"),
		fails("books-failed-refund", "everypay/refund-error/400"),
		warns("books-failed-refund", "everypay/refund-error/500"),
		warns("books-failed-refund", "everypay/refund-error/dropped"),
		fails("blind-refund-retry", "everypay/refund-answer-lost"),
		fails("reuses-nonce", "everypay/fresh-nonce"),
	}...)
}

// realCatches are those for the shop with real parts.
func realCatches() []catch {
	all := []catch{
		fails("postgres/mail-every-callback", "duplicate-callback"),
		fails("postgres/mail-every-callback", "retried-callback"),
		warns("postgres/mail-to-declined", "declined"),
		warns("postgres/mail-to-declined", "cancelled"),
		fails("postgres/stock-on-return", "callback-first"),
		fails("postgres/check-then-write", "paused"),
		fails("postgres/seen-before-work", "cut"),
		fails("postgres/seen-before-work", "killed"),
		fails("postgres/work-after-200", "killed"),
		may("postgres/work-after-200", "killed-after-answer"),
		fails("postgres/queue-in-memory", "killed-after-answer"),
		may("postgres/queue-in-memory", "killed"),
		fails("postgres/dedupe-in-memory", "duplicate-after-restart"),
		may("postgres/dedupe-in-memory", "cut"),
		may("postgres/dedupe-in-memory", "killed"),
		fails("postgres/checkout-in-memory", "shop-down"),
		fails("postgres/ok-on-db-error", "cut"),
		fails("postgres/mail-undoes-paid", "mail-refused"),
		may("postgres/mail-undoes-paid", "cut"),
		warns("postgres/secret-in-log", "secret-in-log"),
	}
	for _, race := range []string{
		"postgres/mail-unlocked-read", "postgres/check-then-write", "mariadb/check-then-write",
		"postgres/racy-queue", "postgres/process-lock",
	} {
		all = append(all, fails(race, "paused/callback-copy"))
		for _, byLuck := range []string{"concurrent-callbacks", "return-races-callback", "cut", "killed", "killed-after-answer"} {
			all = append(all, may(race, byLuck))
		}
	}
	return all
}
