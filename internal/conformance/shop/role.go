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

	"paysandbox/internal/conformance/httpclient"
)

// visitor is whose cookies and credentials a step has.
type visitor struct {
	jar         *httpclient.Jar
	credentials http.Header
	values      Values
	// gate is the path of the login page, where the shop sends a stranger.
	gate string
}

// staff is a Role in use. All scenarios share its one login, since shops limit
// how often and how many times somebody may log in.
type staff struct {
	Role
	name string
	// turns keeps a hook that changes something alone in the session, whose
	// CSRF token and flash messages another hook would use up.
	turns sync.RWMutex

	mu      sync.Mutex
	visitor *visitor
	refused error
}

// enter gives the role's visitor, and logs in if there is none but stale.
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
		err := login.run(ctx, st.Login)
		if err == nil && httpclient.Status(login.Exchange) >= http.StatusBadRequest || err == nil && login.found.Text("error") != "" {
			st.refused = login.unexpected("the login to succeed")
			err = st.refused
		}
		if err != nil {
			return nil, err
		}
		v.values, v.gate = login.found, login.firstPath
	}
	f := &filler{values: v.values, variables: s.config.Variables}
	v.credentials = f.header(st.Header)
	if st.User != "" {
		v.credentials.Set("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(f.text(st.User)+":"+f.text(st.Password))))
	}
	if f.err != nil {
		return nil, fmt.Errorf("the headers of the session %q: %s", st.name, f.err.Error())
	}
	st.visitor = v
	return v, nil
}

// turnedAway reports whether the shop took the visitor for a stranger.
func (v *visitor) turnedAway(p *page) bool {
	status := httpclient.Status(p.last())
	return status == http.StatusUnauthorized || status == http.StatusForbidden || len(p.chain) > 1 && v.gate != "" && p.at.Path == v.gate
}

// asStaff makes a request in a role. The first of a hook is made again after a
// new login if the shop has forgotten the old one.
func (c *call) asStaff(ctx context.Context, step Step) (*page, error) {
	st := c.shop.staff[step.As]
	v, err := c.shop.enter(ctx, st, nil)
	if err != nil {
		return nil, err
	}
	maps.Copy(c.all, v.values)
	p, err := c.request(ctx, step, v)
	if err != nil || c.pages[step.As] != nil || !v.turnedAway(p) {
		return p, err
	}
	if len(st.Login) > 0 {
		if v, err = c.shop.enter(ctx, st, v); err != nil {
			return nil, err
		}
		maps.Copy(c.all, v.values)
		if p, err = c.request(ctx, step, v); err != nil || !v.turnedAway(p) {
			return p, err
		}
	}
	if c.hook != readOrder && httpclient.Status(p.last()) == http.StatusForbidden {
		return p, nil // it may be the action that is forbidden
	}
	err = errors.New("the shop does not accept the session " + st.name + ", and answers " + httpclient.Answer(p.last()) + "; check its password or token")
	// Trying on could lock the account.
	st.mu.Lock()
	defer st.mu.Unlock()
	st.refused = err
	return nil, err
}

// takeTurns waits for the hook's turn in each login that it uses.
func (s *Shop) takeTurns(hook Hook, values Values) (done func()) {
	changes := map[string]bool{}
	for _, step := range hook {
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
