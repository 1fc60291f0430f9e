package sim

import (
	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/curl"
	"paysandbox/internal/sim/engine"
)

// Guide is implemented by a simulator so that the dashboard can show how to call it.
type Guide interface {
	// Welcome describes a first payment. baseURL has no slash at the end.
	Welcome(account *engine.Account, baseURL string) Welcome
	// Authenticate gives a curl command the account's credentials, since history
	// keeps none. The request's URL is only a path and a query.
	Authenticate(account *engine.Account, request model.Message) curl.Credentials
}

// Welcome is what somebody needs to make a first payment.
type Welcome struct {
	Settings []Setting // the base URL first, and then the credentials
	// Command is for a POSIX shell, and works any number of times. About says
	// what it does and what to do next.
	Command, About string
	// URLPage is the portal page that sets the notification URL. It is empty if each request brings its own.
	URLPage string
}

// Setting is a value to copy into a shop's configuration.
type Setting struct{ Name, Value string }
