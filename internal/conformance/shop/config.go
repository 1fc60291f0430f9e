// Package shop calls a shop's hooks. Each hook is a list of steps, which are
// templates of requests or commands; the standard hooks are the default Config.
package shop

import "net/http"

// Actions that a shop may declare. All but barcode and subscription are hooks too.
const (
	ActionApprove      = "approve"
	ActionRefund       = "refund"
	ActionBarcode      = "barcode"
	ActionSubscription = "subscription"
	ActionReconcile    = "reconcile"
	ActionCapture      = "capture"
	ActionVoid         = "void"
)

// Config says how to reach a shop.
type Config struct {
	// URL is what the hooks' paths are appended to.
	URL string
	// Capabilities asks the shop what it can do, and Declared is added to the answer.
	// If Declared names the providers, the shop is not asked.
	Capabilities Hook
	Declared     Capabilities
	// Start extracts id, redirectUrl, error and amount.
	Start Hook
	// Read extracts status, fulfilments, refunded, access and effects.
	Read Hook
	// Actions may extract error and retry.
	Actions map[string]Hook
	// Phrases are the Gherkin steps that the shop's team has added.
	Phrases []Phrase
	// Roles are who a step can be made as, besides the shopper.
	Roles map[string]Role
	// Statuses maps the shop's status words, in lower case, to ours. Our own words need no entry.
	Statuses map[string]Status
	// Variables maps each variable as it is written, such as "${NAME:-default}", to its value.
	Variables map[string]string
	// UsesPaymentReference is set if a template has that placeholder, which costs a call to the sandbox.
	UsesPaymentReference bool
	// Secrets must not reach a report.
	Secrets []string
	// Dir is where commands run.
	Dir string
	// Sandbox lists the sandbox's base URLs, into which no redirect is followed.
	Sandbox []string
}

// Role is somebody with cookies of their own, such as the shop's admin.
type Role struct {
	// Header goes with each of the role's requests, and so does Basic
	// authentication if there is a User.
	Header         map[string]string
	User, Password string
	// Login runs once, and again when the shop has forgotten it. What it
	// extracts is a placeholder for the role's steps.
	Login Hook
}

// Hook is a series of steps. What one extracts is a placeholder for those after it.
type Hook []Step

// Step is a template: a request, a form's submission, a command, or only Set.
// Each {{name}} in it is replaced by a value, escaped for its place.
type Step struct {
	// Where names its place in the user's file, for messages.
	Where string
	// When limits it to the orders whose named values are among those listed.
	When map[string][]string
	// As names a Role. Without one, the step has the shopper's cookies.
	As  string
	Set map[string]string

	Method, Path string
	// Submit selects a form, a button or a link on the last page.
	Submit string
	// Run is a command's arguments, and Env is added to its environment.
	Run []string
	Env map[string]string

	Header map[string]string
	// In JSON, a string that is one placeholder and nothing else takes the
	// value's type, and its key is left out if the value is empty. A command
	// gets it on standard input.
	JSON any
	Form map[string]string
	// Follow follows the redirects that stay in the shop.
	Follow  bool
	Extract map[string]Source
}

// Source says where in an answer a value stands.
type Source struct {
	// At most one of these is set. With none, the place is the whole body.
	JSON, Header, Cookie, CSS string
	// Attr takes an attribute of the element instead of its text.
	Attr string
	// Regex narrows the text to its first group, or else to its match. A
	// placeholder in it matches its value literally.
	Regex string
	// Count takes the number of elements or matches.
	Count bool

	// Default stands in for a value that is not there.
	Default *string
	// Required makes it an error that the value is not there.
	Required bool
	// Map replaces the value by another word. Its keys are in lower case.
	Map map[string]string
	// Decimal reads an amount such as "€1,499.95", and gives cents.
	Decimal bool
	// Sum reads every amount that is found, and gives their total in cents.
	Sum bool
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
		Read: Hook{{Method: http.MethodGet, Path: "/orders/{{id}}", Extract: keys("status", "fulfilments", "refunded", "access", "effects")}},
		Actions: map[string]Hook{
			ActionApprove:   action(ActionApprove, nil),
			ActionRefund:    action(ActionRefund, map[string]any{"amount": "{{amount}}"}),
			ActionReconcile: action(ActionReconcile, nil),
			ActionCapture:   action(ActionCapture, nil),
			ActionVoid:      action(ActionVoid, nil),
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
