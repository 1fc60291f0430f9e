// Package merchant calls a shop's hooks. Each hook is a list of request
// templates; the standard hooks are the default Config.
package merchant

import "net/http"

// Actions that a shop may declare. Approve, refund and reconcile are hooks too.
const (
	ActionApprove      = "approve"
	ActionRefund       = "refund"
	ActionBarcode      = "barcode"
	ActionSubscription = "subscription"
	ActionReconcile    = "reconcile"
)

// Config says how to reach a shop.
type Config struct {
	// URL is what the hooks' paths are appended to.
	URL string
	// Declared, if set, stands in for the Capabilities hook.
	Declared *Capabilities
	// Capabilities answers with Capabilities as JSON.
	Capabilities Hook
	// Start extracts id, redirectUrl, error and amount.
	Start Hook
	// Read extracts status, fulfilments, refunded and access.
	Read    Hook
	Actions map[string]Hook
	// Statuses maps the shop's status words to ours, which need no entry.
	Statuses map[string]Status
}

// Hook is a series of requests that share the shopper's cookies. What one
// extracts is a placeholder for those after it.
type Hook []Request

// Request is a template. Each {{name}} in it is replaced by a value, escaped
// for its place.
type Request struct {
	Method string
	Path   string
	Header map[string]string
	// In JSON, a string that is one placeholder and nothing else takes the
	// value's type, and its key is left out if the value is empty.
	JSON    any
	Form    map[string]string
	Extract map[string]Source
}

// Source says where in an answer a value stands.
type Source struct {
	JSON   string // a gjson path
	Header string
}

// Standard is the Config of a shop with the hooks of openapi.yaml.
func Standard(url string) Config {
	action := func(name string, body any) Hook {
		return Hook{{Method: http.MethodPost, Path: "/orders/{{id}}/" + name, JSON: body}}
	}
	return Config{
		URL:          url,
		Capabilities: Hook{{Method: http.MethodGet, Path: "/capabilities"}},
		Start: Hook{{
			Method: http.MethodPost,
			Path:   "/orders",
			JSON: map[string]any{
				"provider": "{{provider}}", "kind": "{{kind}}", "reference": "{{reference}}",
				"amount": "{{amount}}", "currency": "{{currency}}", "barcode": "{{barcode}}",
				"customer": map[string]any{"firstName": "{{firstName}}", "lastName": "{{lastName}}", "email": "{{email}}"},
			},
			Extract: keys("id", "redirectUrl", "error", "amount"),
		}},
		Read: Hook{{Method: http.MethodGet, Path: "/orders/{{id}}", Extract: keys("status", "fulfilments", "refunded", "access")}},
		Actions: map[string]Hook{
			ActionApprove:   action(ActionApprove, nil),
			ActionRefund:    action(ActionRefund, map[string]any{"amount": "{{amount}}"}),
			ActionReconcile: action(ActionReconcile, nil),
		},
	}
}

func keys(names ...string) map[string]Source {
	sources := map[string]Source{}
	for _, name := range names {
		sources[name] = Source{JSON: name}
	}
	return sources
}
