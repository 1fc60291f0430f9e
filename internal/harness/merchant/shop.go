package merchant

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"sync/atomic"

	"paysandbox/internal/harness/result"
	"paysandbox/internal/harness/web"
	"paysandbox/internal/model"
)

// Status is an order's state in the harness's words.
type Status string

// Failed covers declined, cancelled and expired.
const (
	Pending Status = "pending"
	Paid    Status = "paid"
	Failed  Status = "failed"
)

// Ways in which a shop approves Inbank's contracts.
const (
	ApprovalAPI    = "api"
	ApprovalPortal = "portal"
)

// After this many hook calls in a row without any answer, the shop is down.
const silentCalls = 3

// ErrDown is wrapped by the error of a hook once the shop has stopped answering.
var ErrDown = errors.New("the shop has stopped answering")

// Capabilities is what a shop says that it can do.
type Capabilities struct {
	Providers        []string          `json:"providers"`
	Actions          []string          `json:"actions"`
	Approval         string            `json:"approval"`
	NotificationURLs map[string]string `json:"notificationUrls"`
}

// Can reports whether the shop declares an action.
func (c Capabilities) Can(action string) bool { return slices.Contains(c.Actions, action) }

// Purchase is what the harness asks a shop to sell.
type Purchase struct {
	Provider, Kind, Reference  string
	Amount                     int64 // cents
	FirstName, LastName, Email string
	Barcode                    string
}

// Started is the shop's answer to a Purchase.
type Started struct {
	ID, RedirectURL string
	// Amount is the order's total in cents, if the shop tells it.
	Amount *int64
	// Refusal describes the answer if it was an error.
	Refusal string
	// Answer describes the answer, whatever it was.
	Answer string
}

// State is an order as the shop sees it. What the shop does not report is nil.
type State struct {
	Status      Status
	Fulfilments *int64
	Refunded    *int64
	Access      *bool
}

// Session is one shopper's side of the calls about an order.
type Session struct {
	Jar   *web.Jar
	Trace *web.Trace
	// Values are all that the Start hook knew, for the hooks after it.
	Values Values
}

// Shop calls one shop's hooks.
type Shop struct {
	config Config
	client *web.Client
	silent atomic.Int32
}

// New makes a Shop.
func New(config Config, client *web.Client) *Shop { return &Shop{config: config, client: client} }

// Capabilities asks the shop what it can do.
func (s *Shop) Capabilities(ctx context.Context) (Capabilities, error) {
	if s.config.Declared != nil {
		return *s.config.Declared, nil
	}
	var can Capabilities
	a, err := s.call(ctx, "capabilities", s.config.Capabilities, &Session{}, nil)
	switch {
	case err != nil:
		return can, fmt.Errorf("%w; is the shop running, with its hooks under this URL?", err)
	case !web.Acknowledged(a.Exchange) || json.Unmarshal(withoutBOM(a.Response.Body), &can) != nil || len(can.Providers) == 0:
		return can, a.unexpected(`200 with JSON such as {"providers": ["inbank"]}`)
	case can.Approval != "" && can.Approval != ApprovalAPI && can.Approval != ApprovalPortal:
		return can, a.unexpected(`an approval of "api" or "portal"`)
	}
	return can, nil
}

// Start has the shop start an order. A refusal is an answer, not an error.
func (s *Shop) Start(ctx context.Context, session *Session, p Purchase) (Started, error) {
	session.Values = Values{
		"provider": p.Provider, "kind": p.Kind, "reference": p.Reference, "amount": p.Amount, "currency": "EUR",
		"firstName": p.FirstName, "lastName": p.LastName, "email": p.Email, "barcode": p.Barcode,
	}
	a, err := s.call(ctx, "start order", s.config.Start, session, nil)
	if err != nil {
		return Started{}, err
	}
	session.Values = a.all
	started := Started{ID: a.found.Text("id"), RedirectURL: a.found.Text("redirectUrl"), Answer: web.Answer(a.Exchange)}
	if a.found.Text("error") != "" || a.Response.Status >= http.StatusBadRequest {
		started.Refusal = started.Answer
	} else if started.ID == "" {
		return started, a.unexpected(`JSON with an "id" and a "redirectUrl", or with an "error"`)
	}
	started.Amount, err = a.count("amount")
	return started, err
}

// Read reads the session's order.
func (s *Shop) Read(ctx context.Context, session *Session) (State, error) {
	a, err := s.call(ctx, readOrder, s.config.Read, session, nil)
	if err != nil {
		return State{}, err
	}
	word := a.found.Text("status")
	state := State{Status: cmp.Or(s.config.Statuses[word], Status(word))}
	if !web.Acknowledged(a.Exchange) || !slices.Contains([]Status{Pending, Paid, Failed}, state.Status) {
		return state, a.unexpected(`200 with a "status" of pending, paid or failed`)
	}
	if text := a.found.Text("access"); text != "" {
		access, err := strconv.ParseBool(text)
		if err != nil {
			return state, a.unexpected(`"access" to be true or false`)
		}
		state.Access = &access
	}
	if state.Fulfilments, err = a.count("fulfilments"); err != nil {
		return state, err
	}
	state.Refunded, err = a.count("refunded")
	return state, err
}

// Act calls an action's hook on the session's order, and gives its last
// exchange. What a status means is for the caller to judge.
func (s *Shop) Act(ctx context.Context, session *Session, action string, values Values) (model.Exchange, error) {
	a, err := s.call(ctx, action, s.config.Actions[action], session, values)
	return a.Exchange, err
}

const readOrder = "read order"

// answer is a hook's last exchange, what the hook extracted, and that together
// with what it was given.
type answer struct {
	model.Exchange
	hook       string
	found, all Values
}

func (s *Shop) call(ctx context.Context, name string, hook Hook, session *Session, extra Values) (answer, error) {
	a := answer{hook: name, found: Values{}, all: Values{}}
	if len(hook) == 0 {
		return a, fmt.Errorf("the shop has no %q hook", name)
	}
	maps.Copy(a.all, session.Values)
	maps.Copy(a.all, extra)
	for _, request := range hook {
		message, err := request.message(s.config.URL, a.all)
		if err != nil {
			return a, fmt.Errorf("the %q hook: %w", name, err)
		}
		a.Exchange, err = s.client.Do(ctx, web.Call{
			From: result.Harness, To: result.Shop, Label: name, Message: message,
			Jar: session.Jar, Trace: session.Trace, Poll: name == readOrder,
		})
		if err != nil {
			// A shop that hangs up is still there, and may fail only this one call.
			_, unreached := errors.AsType[*web.UnreachedError](err)
			if (unreached || errors.Is(err, web.ErrNoAnswer)) && ctx.Err() == nil && s.silent.Add(1) >= silentCalls {
				err = fmt.Errorf("%w: %w", ErrDown, err)
			}
			return a, fmt.Errorf("the %q hook, %s %s: %w", name, a.Request.Method, a.Request.URL, err)
		}
		s.silent.Store(0)
		for key, source := range request.Extract {
			if value, ok := source.find(a.Response); ok {
				a.found[key], a.all[key] = value, value
			}
		}
		if a.Response.Status >= http.StatusBadRequest {
			break
		}
	}
	return a, nil
}

func (a answer) unexpected(want string) error {
	return fmt.Errorf("the %q hook, %s %s, answered %s; expected %s", a.hook, a.Request.Method, a.Request.URL, web.Answer(a.Exchange), want)
}

// count reads an optional whole number.
func (a answer) count(name string) (*int64, error) {
	text := a.found.Text(name)
	if text == "" {
		return nil, nil
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil || n < 0 {
		return nil, a.unexpected(fmt.Sprintf("%q to be a whole number, 0 or more", name))
	}
	return &n, nil
}
