package shop

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/google/uuid"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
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

// The names of the hooks that are not actions.
const (
	askCapabilities = "capabilities"
	startOrder      = "start order"
	readOrder       = "read order"
)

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
	// Status is that answer's HTTP status.
	Status int
}

// State is an order as the shop sees it. What the shop does not report is nil.
type State struct {
	Status      Status
	Fulfilments *int64
	Refunded    *int64
	Access      *bool
	// Effects counts other things that were done for the order, by the shop's own names.
	Effects map[string]int64
}

// Session is one shopper's side of the calls about an order.
type Session struct {
	Jar   *httpclient.Jar
	Trace *httpclient.Trace
	// Values are what the Start hook was given and found. Later hooks use them.
	Values Values
	// ProviderFailed reports whether the provider has refused or failed a call about
	// this order since a time. A hook's 502, 503 or 504 is then the shop's rightful
	// answer, and not an outage. It may be nil.
	ProviderFailed func(ctx context.Context, since time.Time) bool
	// Tamper, if set, lowers the prices in the Start hook's requests.
	Tamper *Tamper
}

// Shop calls one shop's hooks.
type Shop struct {
	config Config
	client *httpclient.Client
	staff  map[string]*staff

	retryPause time.Duration // before the first retry of a hook
	silent     atomic.Int32  // requests in a row that got no answer
	// probe is a harmless request that the shop has answered, to see later whether it is up.
	probe atomic.Pointer[httpclient.Call]
}

// New makes a Shop.
func New(config Config, client *httpclient.Client) *Shop {
	s := &Shop{config: config, client: client, staff: map[string]*staff{}, retryPause: firstRetryPause}
	for name, role := range config.Roles {
		s.staff[name] = &staff{Role: role, name: name}
	}
	return s
}

// UsesPaymentReference reports whether a hook needs that placeholder.
func (s *Shop) UsesPaymentReference() bool { return s.config.UsesPaymentReference }

// Capabilities finds out what the shop can do.
func (s *Shop) Capabilities(ctx context.Context) (Capabilities, error) {
	declared := s.config.Declared
	can := Capabilities{Providers: declared.Providers}
	if len(can.Providers) == 0 {
		c, err := s.call(ctx, askCapabilities, s.config.Capabilities, &Session{}, nil)
		if err != nil {
			return can, fmt.Errorf("%w; is the shop running, with its hooks under this URL?", err)
		}
		err = json.Unmarshal(withoutBOM(c.Response.Body), &can)
		switch {
		case !httpclient.Acknowledged(c.Exchange) || err != nil || len(can.Providers) == 0:
			return can, c.unexpected(`200 with JSON such as {"providers": ["inbank"]}; for a shop without the standard hooks, see conformance init`)
		case can.Approval != "" && can.Approval != ApprovalAPI && can.Approval != ApprovalPortal:
			return can, c.unexpected(`an approval of "api" or "portal"`)
		}
	}
	can.Actions = append(can.Actions, declared.Actions...)
	can.Approval = cmp.Or(declared.Approval, can.Approval)
	urls := map[string]string{}
	maps.Copy(urls, can.NotificationURLs)
	maps.Copy(urls, declared.NotificationURLs)
	for name, address := range urls {
		if strings.HasPrefix(address, "/") {
			urls[name] = strings.TrimRight(s.config.URL, "/") + address
		}
	}
	can.NotificationURLs = urls
	return can, nil
}

// A shop may check that a UUID claims to be a random one, as a browser's would.
const randomVersion = 4

// PaymentReference names the placeholder for the reference that the shop gave the provider.
const PaymentReference = "paymentReference"

// Values gives the placeholders that a Purchase fills.
func (p Purchase) Values() Values {
	return Values{
		"provider": p.Provider, "kind": p.Kind, "reference": p.Reference, "amount": p.Amount, "currency": "EUR",
		"firstName": p.FirstName, "lastName": p.LastName, "email": p.Email, "barcode": p.Barcode,
		"uuid": uuid.NewHash(sha256.New(), uuid.NameSpaceURL, []byte(p.Reference), randomVersion).String(),
	}
}

// Start has the shop start an order. A refusal is an answer, not an error.
func (s *Shop) Start(ctx context.Context, session *Session, p Purchase) (Started, error) {
	session.Values = p.Values()
	c, err := s.call(ctx, startOrder, s.config.Start, session, nil)
	if err != nil {
		return Started{}, err
	}
	session.Values = c.all
	started := Started{
		ID: c.found.Text("id"), RedirectURL: c.found.Text("redirectUrl"),
		Answer: httpclient.Answer(c.Exchange), Status: c.Response.Status,
	}
	custom := c.where != ""
	if words := c.found.Text("error"); custom && words != "" {
		started.Answer = "`" + httpclient.Excerpt(words) + "`"
	}
	if custom && s.onOwnPage(c, started.RedirectURL) {
		started.RedirectURL = ""
	}
	switch {
	case c.refused():
		started.Refusal = started.Answer
	case started.ID == "" && custom && started.RedirectURL == "":
		// A checkout that fails shows its form again, with a 200.
		started.Refusal = started.Answer
	case started.ID == "" && custom:
		return started, c.unexpected(`a step to extract the order's "id"`)
	case started.ID == "":
		return started, c.unexpected(`JSON with an "id" and a "redirectUrl", or with an "error"`)
	}
	started.Amount, err = c.count("amount")
	return started, err
}

// onOwnPage reports whether a Location only led back to a page of the shop, as
// it does when the provider refuses.
func (s *Shop) onOwnPage(c *call, location string) bool {
	return slices.ContainsFunc(c.evidence, func(e result.Exchange) bool {
		from, err := url.Parse(e.Request.URL)
		if err != nil || e.Response == nil || e.Response.Header.Get("Location") != location {
			return false
		}
		_, to := httpclient.Redirect(e.Request, e.Response)
		return to != nil && s.stays(from, to)
	})
}

// Read reads the session's order.
func (s *Shop) Read(ctx context.Context, session *Session) (State, error) {
	c, err := s.call(ctx, readOrder, s.config.Read, session, nil)
	if err != nil {
		return State{}, err
	}
	word := strings.ToLower(c.found.Text("status"))
	state := State{Status: cmp.Or(s.config.Statuses[word], Status(word))}
	switch known := slices.Contains([]Status{Pending, Paid, Failed}, state.Status); {
	case httpclient.Acknowledged(c.Exchange) && !known && word != "" && c.where != "":
		return state, fmt.Errorf("%s found the status %q; add it to statuses, as pending, paid or failed", c.title(), word)
	case !httpclient.Acknowledged(c.Exchange) || !known:
		return state, c.unexpected(`200 with a "status" of pending, paid or failed`)
	}
	if text := c.found.Text("access"); text != "" {
		access, err := strconv.ParseBool(text)
		if err != nil {
			return state, c.unexpected(fmt.Sprintf(`"access" to be true or false, not %q`, text))
		}
		state.Access = &access
	}
	state.Fulfilments, err = c.count("fulfilments")
	if err != nil {
		return state, err
	}
	state.Effects, err = c.effects()
	if err != nil {
		return state, err
	}
	state.Refunded, err = c.count("refunded")
	return state, err
}

// Act calls an action's hook on the session's order, and gives its last
// exchange for the caller to judge. A page counts as a 409 if it says to retry, or
// has no form to approve or reconcile with. It counts as a 422 if it shows an error.
func (s *Shop) Act(ctx context.Context, session *Session, action string, values Values) (model.Exchange, error) {
	c, err := s.call(ctx, action, s.config.Actions[action], session, values)
	switch {
	case c.pageLacks(err) && (action == ActionApprove || action == ActionReconcile):
		return c.refusal(http.StatusConflict, err.Error()), nil
	case err != nil:
	case c.found.Text("retry") != "":
		return c.refusal(http.StatusConflict, c.found.Text("retry")), nil
	case c.found.Text("error") != "" && c.Response.Status < http.StatusBadRequest:
		return c.refusal(http.StatusUnprocessableEntity, c.found.Text("error")), nil
	}
	return c.Exchange, err
}

// count reads an optional whole number.
func (c *call) count(name string) (*int64, error) {
	return c.parseCount(name, c.found.Text(name))
}

func (c *call) parseCount(name, text string) (*int64, error) {
	if text == "" {
		return nil, nil
	}
	n, err := strconv.ParseInt(text, 10, 64)
	if err == nil && n >= 0 {
		return &n, nil
	}
	want := fmt.Sprintf("%q to be a whole number, 0 or more, not %q", name, text)
	if c.where != "" && !IsCounter(name) {
		want += "; for an amount in euros, add `decimal: true`"
	}
	return nil, c.unexpected(want)
}
