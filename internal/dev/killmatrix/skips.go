package main

import (
	"slices"
	"strings"

	"paysandbox/internal/conformance/result"
)

// maySkip reports whether a correct shop of a style gives a MUST scenario nothing
// to judge. Any other skip would mean that the suite has gone blind.
func maySkip(style string, s result.Scenario) bool {
	if isReal(style) {
		// That shop sells nothing but online orders.
		return !needsRealParts(s)
	}
	if needsRealParts(s) {
		return true
	}
	// The demo shop believes these two providers' signed callbacks without a query.
	if s.Rule == "lacent/status-error" || s.Rule == "linkpay/status-error" {
		return true
	}
	_, name, _ := strings.Cut(s.Rule, "/")
	switch style {
	case "fixed-price":
		return name == "exact-amount"
	case "own-references":
		// Its reference is plain, and not every message holds the customer's name.
		return name == "awkward-but-valid"
	case "waits-for-settled":
		return s.Provider == "linkpay" && slices.Contains(s.Tags, "@needs:signature")
	case "timer":
		// The timer may find an order paid before a race begins, or declined before the fault is set.
		return slices.Contains([]string{"concurrent-callbacks", "return-races-callback", "status-error"}, name)
	}
	return false
}
