// Package shopper goes through a provider's hosted pages as a customer would.
package shopper

import (
	"context"
	"net/url"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
)

// The data-step values of the hosted pages' buttons and links.
const (
	StepNext   = "next"
	StepCancel = "cancel"
	StepReturn = "return"
)

// Shopper walks hosted pages. It never sends anything to the shop: it stops
// there and hands the request over, so that a step can delay, race or drop it.
type Shopper interface {
	Walk(ctx context.Context, visit Visit) (Stop, error)
}

// Site says where the hosted pages end. Behind a proxy, the sandbox and the
// shop can share an origin, and either may lie below the other.
type Site struct{ Sandbox, Shop string }

func (s Site) holds(u *url.URL) bool { return httpclient.BelongsTo(s.Sandbox, s.Shop, u) }

// Visit is one walk, from a URL on the sandbox.
type Visit struct {
	URL   string
	Route Route
	Trace *httpclient.Trace
}

// Route chooses what to do on each page. The zero Move ends the walk.
type Route func(Page) Move

// Page is a hosted page as a Route sees it.
type Page struct {
	Name   string // its data-page
	URL    string
	Status int
	Text   string
	Steps  []string // the data-step of each button and link
}

// Move presses the button with a data-step, having typed Fields into its form.
type Move struct {
	Step   string
	Fields map[string]string
}

// Stop is where a walk ended: at an error page, where the Route said so, or on
// the way to the shop.
type Stop struct {
	Page Page // the last hosted page
	// Return is the request with which the browser would leave for the shop.
	Return *model.Message
}

// Pressing is the Route that presses the first of these steps that a page has,
// and ends on a page with none.
func Pressing(steps ...string) Route {
	return func(page Page) Move {
		for _, step := range steps {
			if slices.Contains(page.Steps, step) {
				return Move{Step: step}
			}
		}
		return Move{}
	}
}
