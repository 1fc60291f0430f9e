package shop

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"sync"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
)

// visitor holds the cookies and credentials with which a step's request is made.
type visitor struct {
	jar         *httpclient.Jar
	credentials http.Header
	values      Values
	// loginPath is where the shop redirects somebody who is not logged in.
	loginPath string
}

// staff is a Role in use. All scenarios share its one login, since shops limit
// how often and how many times somebody may log in.
type staff struct {
	Role
	name string
	// A hook that changes something has the login to itself. Another hook would
	// use up its CSRF token and its flash messages.
	turns sync.RWMutex

	mu      sync.Mutex
	visitor *visitor
	refused error
}

// loginUnavailableError means that a login met a 502, 503 or 504, and was not refused.
type loginUnavailableError struct{ answer model.Exchange }

func (e *loginUnavailableError) Error() string { return "the login got " + httpclient.Answer(e.answer) }

// enter gives the role's visitor. It logs in first if there is none yet, or if the
// present one is stale, which is the visitor that the shop has just turned away.
func (s *Shop) enter(ctx context.Context, st *staff, stale *visitor) (*visitor, error) {
	st.mu.Lock()
	defer st.mu.Unlock()
	if st.refused != nil || st.visitor != stale {
		return st.visitor, st.refused
	}
	v := &visitor{jar: httpclient.NewJar(), values: Values{}}
	if len(st.Login) > 0 {
		// It has no trace, so that its password reaches no report.
		login := s.newCall(st.name+" login", &Session{Jar: v.jar}, nil)
		if err := login.run(ctx, st.Login); err != nil {
			return nil, err
		}
		if unavailable(login.Exchange) {
			return nil, &loginUnavailableError{login.Exchange}
		}
		if login.refused() {
			st.refused = login.unexpected("the login to succeed")
			return nil, st.refused
		}
		v.values, v.loginPath = login.found, login.firstPath
	}
	f := &filler{values: v.values, variables: s.config.Variables}
	v.credentials = f.header(st.Header)
	if st.User != "" {
		pair := f.text(st.User) + ":" + f.text(st.Password)
		v.credentials.Set("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(pair)))
	}
	if f.err != nil {
		return nil, fmt.Errorf("the headers of the session %q: %s", st.name, f.err.Error())
	}
	st.visitor = v
	return v, nil
}

// turnedAway reports whether the shop treated the visitor as not logged in.
func (v *visitor) turnedAway(p *page) bool {
	status := httpclient.Status(p.last())
	sentToLogin := len(p.chain) > 1 && v.loginPath != "" && p.at.Path == v.loginPath
	return status == http.StatusUnauthorized || status == http.StatusForbidden || sentToLogin
}

// asStaff makes a request in a role. If the shop has forgotten the login, the hook's
// first request in that role is made again after a new one.
func (c *call) asStaff(ctx context.Context, step Step) (p *page, err error) {
	st := c.shop.staff[step.As]
	attempts := 1
	if len(st.Login) > 0 {
		attempts = 2
	}
	var v *visitor
	for range attempts {
		v, err = c.shop.enter(ctx, st, v)
		if login, ok := errors.AsType[*loginUnavailableError](err); ok {
			// The hook ends with that answer, and is tried again like any other.
			return &page{chain: []model.Exchange{login.answer}}, nil
		}
		if err != nil {
			return nil, err
		}
		maps.Copy(c.all, v.values)
		p, err = c.request(ctx, step, v)
		if err != nil || c.pages[step.As] != nil || !v.turnedAway(p) {
			return p, err
		}
	}
	if c.hook != readOrder && httpclient.Status(p.last()) == http.StatusForbidden {
		return p, nil // It may be only the action that is forbidden.
	}
	err = fmt.Errorf("the shop does not accept the session %s, and answers %s; check its password or token",
		st.name, httpclient.Answer(p.last()))
	// More attempts could lock the account.
	st.mu.Lock()
	defer st.mu.Unlock()
	st.refused = err
	return nil, err
}

// takeTurns waits for the hook's turn in each login that it uses.
func (s *Shop) takeTurns(hook Hook, values Values) (done func()) {
	changes := map[string]bool{}
	for _, step := range hook {
		// Other conditions may depend on what the hook finds, so they are taken to hold.
		known := Step{When: maps.Clone(step.When)}
		maps.DeleteFunc(known.When, func(name string, _ []string) bool { return name != "provider" && name != "kind" })
		if st := s.staff[step.As]; st != nil && len(st.Login) > 0 && known.applies(values) {
			changes[step.As] = changes[step.As] || step.Method != http.MethodGet
		}
	}
	var held []sync.Locker
	for _, name := range slices.Sorted(maps.Keys(changes)) {
		turn := s.staff[name].turns.RLocker()
		if changes[name] {
			turn = &s.staff[name].turns
		}
		turn.Lock()
		held = append(held, turn)
	}
	return func() {
		for _, turn := range held {
			turn.Unlock()
		}
	}
}
