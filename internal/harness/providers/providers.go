// Package providers lists the providers that the suite knows.
package providers

import (
	"paysandbox/internal/harness/providers/inbank"
	"paysandbox/internal/harness/providers/lacent"
	"paysandbox/internal/harness/providers/linkpay"
	"paysandbox/internal/harness/scene"
)

// All gives them in the order of the reports.
func All() []scene.Provider {
	return []scene.Provider{
		inbank.Provider{},
		&lacent.Provider{},
		linkpay.Provider{},
	}
}
