// Package providers lists the providers that the suite knows.
package providers

import (
	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/providers/everypay"
	"paysandbox/internal/conformance/providers/inbank"
	"paysandbox/internal/conformance/providers/lacent"
	"paysandbox/internal/conformance/providers/linkpay"
)

// All gives them in the order of the reports.
func All() []driver.Provider {
	return []driver.Provider{
		inbank.Provider{},
		&lacent.Provider{},
		linkpay.Provider{},
		everypay.Provider{},
	}
}
