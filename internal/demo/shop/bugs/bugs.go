// Package bugs breaks the demo shop on request, in the ways that real shops are
// broken. Each bug replaces one step of a flow, and is kept so narrow that the
// rest of the shop goes on working. Do not copy from this package.
package bugs

import (
	"maps"

	"paysandbox/internal/demo/shop/flow"
)

// Set maps a bug's name to the function that plants it.
type Set map[string]func()

// Join merges sets.
func Join(sets ...Set) Set {
	all := Set{}
	for _, set := range sets {
		maps.Copy(all, set)
	}
	return all
}

// Common returns the bugs that any provider's flow can have.
func Common(f *flow.Flow) Set {
	return bind(f, map[string]func(*flow.Flow){
		"ignores-callbacks":     ignoresCallbacks,
		"truncates-cents":       changesAmount(throughFloat),
		"thousands-separator":   changesAmount(cutAtSeparator),
		"unpadded-cents":        changesAmount(dropZeroPadding),
		"compares-floats":       comparesFloats,
		"pays-on-any-callback":  paysOnAnyCallback,
		"csrf-blocks-callback":  csrfBlocksCallback,
		"no-dedupe":             noDedupe,
		"check-then-act":        checkThenAct,
		"lock-expires":          lockExpires,
		"errors-on-duplicate":   errorsOnDuplicate,
		"crashes-on-unknown":    crashesOnUnknown,
		"acks-then-loses":       acksThenLoses,
		"fails-open":            failsOpen,
		"gives-up-on-lag":       givesUpOnLag,
		"no-timeout":            noTimeout,
		"reconcile-pays-unpaid": reconcilePaysUnpaid,
		"reconcile-reships":     reconcileReships,
	})
}

// Signed returns the bugs that need a signed callback which says what happened.
func Signed(f *flow.Flow) Set {
	return bind(f, map[string]func(*flow.Flow){
		"dedupes-by-signature":  dedupesBySignature,
		"last-write-wins":       lastWriteWins,
		"no-verify":             noVerify,
		"verifies-if-present":   verifiesIfPresent,
		"prefix-compare":        prefixCompare,
		"verifies-only-success": verifiesOnlySuccess,
		"dedupes-before-verify": dedupesBeforeVerify,
		"believes-first-copy":   parsesTwice(lastCopy, firstCopy),
		"believes-last-copy":    parsesTwice(firstCopy, lastCopy),
		"no-freshness":          noFreshness,
		"falls-back-on-message": fallsBackOnMessage,
		"tells-signature":       tellsSignature,
	})
}

// Redirect returns the bugs that need a create call and a browser return.
func Redirect(f *flow.Flow, secret string) Set {
	return bind(f, map[string]func(*flow.Flow){
		"needs-return":              needsReturn,
		"fails-early-return":        failsEarlyReturn,
		"return-fulfils-again":      returnFulfilsAgain,
		"locks-one-channel":         locksOneChannel,
		"trusts-url-order":          trustsURLOrder,
		"reconcile-gives-up":        reconcileGivesUp,
		"reconcile-ignores-lost":    reconcileIgnoresLost,
		"reconcile-leaves-no-guard": reconcileLeavesNoGuard,
		"error-is-success":          errorIsSuccess,
		"leaks-secret":              func(f *flow.Flow) { leaksSecret(f, secret) },
	})
}

// SignedRedirect adds to Redirect the bugs that need a signed return and a cancel URL.
func SignedRedirect(f *flow.Flow, secret string) Set {
	return Join(Redirect(f, secret), bind(f, map[string]func(*flow.Flow){
		"trusts-return":       trustsReturn,
		"cancel-url-unpays":   cancelURLUnpays,
		"cancel-url-is-final": cancelURLIsFinal,
	}))
}

func bind(f *flow.Flow, plants map[string]func(*flow.Flow)) Set {
	set := Set{}
	for name, plant := range plants {
		set[name] = func() { plant(f) }
	}
	return set
}
