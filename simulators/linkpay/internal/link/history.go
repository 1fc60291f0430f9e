package link

import (
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/store"
	"paysandbox/simulators/linkpay/internal/index"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
)

// This file keeps later edits in the portal from changing what earlier payments say.

// deletions counts, for each token, the links that were deleted when they had payments.
func deletions(tx *engine.Tx) engine.Collection[int] {
	return engine.History[int](tx, settings.Provider, "deletions")
}

// Generation tells the link that has a token now from the deleted ones that had it.
func Generation(tx *engine.Tx, token string) int {
	deleted, _ := deletions(tx).Get(token)
	return deleted
}

// Payments lists those of the link that has a token. If none has it, it lists those of the last that did.
func Payments(tx *engine.Tx, token string) index.Index {
	generation := Generation(tx, token)
	if generation > 0 && settings.Of(tx.Account).Links[token] == nil {
		generation--
	}
	return index.PaymentsOfLink(token, generation)
}

// Retire sets a deleted link's payments aside, so that a new link with its token starts afresh.
func Retire(tx *engine.Tx, token string) {
	Uses(tx).Delete(token)
	generation := Generation(tx, token)
	if newest, _ := index.PaymentsOfLink(token, generation).Next(tx, ""); newest != "" {
		deletions(tx).Put(token, generation+1)
	}
}

// Deleted is a link that is gone, and has left payments.
type Deleted struct {
	Token    string
	Number   int // among the deleted links with this token, from 1
	Payments int
}

// AllDeleted lists an account's deleted links.
func AllDeleted(tx *engine.Tx) (all []Deleted) {
	for token, deleted := range deletions(tx).Ascend("") {
		for generation := range deleted {
			if count := index.PaymentsOfLink(token, generation).Count(tx); count > 0 {
				all = append(all, Deleted{token, generation + 1, count})
			}
		}
	}
	return all
}

// AcceptedTerms holds each wording of terms that a payer has accepted, by its version.
func AcceptedTerms(tx *engine.Tx) engine.Collection[settings.Terms] {
	return engine.History[settings.Terms](tx, settings.Provider, "terms")
}

// keepTerms notes the wording that an order's payer has just accepted. A retry keeps the first attempt's.
func keepTerms(tx *engine.Tx, order *payment.Order) {
	terms := settings.Of(tx.Account).Terms[order.Terms]
	if terms == nil || order.TermsVersion != "" {
		return
	}
	order.TermsVersion = store.Digest(terms.Title + "\x00" + terms.Text)
	if _, kept := AcceptedTerms(tx).Get(order.TermsVersion); !kept {
		AcceptedTerms(tx).Put(order.TermsVersion, *terms)
	}
}
