package shop

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/result"
)

// call is one run of a hook.
type call struct {
	model.Exchange // the last exchange so far
	shop           *Shop
	hook           string
	session        *Session
	found          Values           // what the hook extracted or set
	all            Values           // found, and what the hook was given
	where          string           // the current step's Where; empty in a standard hook
	firstPath      string           // the path of the first page
	pages          map[string]*page // the last page that each role saw
	evidence       []result.Exchange
	changed        bool // a step has been made that may change something in the shop
}

func (s *Shop) newCall(name string, session *Session, extra Values) *call {
	c := &call{shop: s, hook: name, session: session, found: Values{}, all: Values{}, pages: map[string]*page{}}
	maps.Copy(c.all, session.Values)
	maps.Copy(c.all, extra)
	return c
}

// callOnce runs a hook, and records its exchanges.
func (s *Shop) callOnce(ctx context.Context, name string, hook Hook, session *Session, extra Values) (*call, error) {
	c := s.newCall(name, session, extra)
	done := s.takeTurns(hook, c.all)
	err := c.run(ctx, hook)
	done()
	if name != readOrder || err != nil || session.Trace.Changed(c.all.Text("reference"), c.outcome()) {
		for _, e := range c.evidence {
			session.Trace.Add(e)
		}
	}
	return c, err
}

// outcome is what a read found, without values such as CSRF tokens that change each time.
func (c *call) outcome() string {
	effects, _ := c.effectTexts() // Read reports the error
	return fmt.Sprintln(httpclient.Status(c.Exchange), c.found["status"], c.found["fulfilments"], c.found["refunded"], c.found["access"], effects)
}

// run goes through the steps, up to the first that is answered with an error.
func (c *call) run(ctx context.Context, hook Hook) error {
	for _, step := range hook {
		if !step.applies(c.all) {
			continue
		}
		c.where = step.Where
		err := c.step(ctx, step)
		if c.pageLacks(err) {
			err = fmt.Errorf("%w; the last answer, to %s, was %s", err, c.lastRequest(), httpclient.Answer(c.Exchange))
		}
		if err != nil {
			return fmt.Errorf("%s: %w", c.title(), err)
		}
		if c.refused() || c.found.Text("retry") != "" {
			break
		}
	}
	if c.Response == nil {
		return fmt.Errorf("the %q hook has no step for a %s order of the kind %s", c.hook, c.all.Text("provider"), c.all.Text("kind"))
	}
	return nil
}

// refused reports whether the shop answered with an error, by its status or in words.
func (c *call) refused() bool {
	return httpclient.Status(c.Exchange) >= http.StatusBadRequest || c.found.Text("error") != ""
}

// pageLacks reports whether err says that the last answer lacks what a step needs.
func (c *call) pageLacks(err error) bool {
	return PageLacks(err) && c.Response != nil
}

func (c *call) lastRequest() string { return c.Request.Method + " " + c.Request.URL }

func (c *call) filler() *filler { return &filler{values: c.all, variables: c.shop.config.Variables} }

func (c *call) step(ctx context.Context, step Step) error {
	f := c.filler()
	for name, value := range f.each(step.Set) {
		c.found[name], c.all[name] = value, value
	}
	var p *page
	var err error
	switch {
	case f.err != nil:
		return f.err
	case step.Run != nil:
		p, err = c.command(ctx, step)
	case step.Method == "" && step.Submit == "":
		return nil
	case step.As != "":
		p, err = c.asStaff(ctx, step)
	default:
		p, err = c.request(ctx, step, &visitor{jar: c.session.Jar})
	}
	if err != nil {
		return err
	}
	c.Exchange = p.last()
	if p.at != nil {
		if len(c.pages) == 0 {
			c.firstPath = p.at.Path
		}
		c.pages[step.As] = p
	}
	found, err := step.extract(p, f)
	if err != nil && unavailable(c.Exchange) {
		return nil // A proxy's error page cannot be expected to fit the step.
	}
	if err != nil {
		return fmt.Errorf("%s answered %s: %w", c.lastRequest(), httpclient.Answer(c.Exchange), err)
	}
	maps.Copy(c.found, found)
	maps.Copy(c.all, found)
	return nil
}

func (c *call) record(at time.Time, e model.Exchange, staff bool) {
	recorded := result.Exchange{At: at, From: result.Harness, To: result.Shop, Label: c.hook, Staff: staff, Exchange: e}
	c.evidence = append(c.evidence, recorded)
}

func (c *call) command(ctx context.Context, step Step) (*page, error) {
	started := time.Now()
	c.changed = true
	e, err := c.shop.command(ctx, step, c.filler())
	if e.Response != nil || e.Error != "" {
		c.record(started, e, true)
	}
	if err != nil {
		return nil, fmt.Errorf("running %s: %w", e.Request.URL, err)
	}
	return &page{chain: []model.Exchange{e}}, nil
}

func (c *call) request(ctx context.Context, step Step, v *visitor) (*page, error) {
	message, err := step.message(c.shop.config.URL, c.filler(), c.pages[step.As])
	if err != nil {
		return nil, err
	}
	if c.session.Tamper != nil && c.hook == startOrder && step.As == "" {
		message = c.tampered(step, message)
	}
	p := &page{jar: v.jar}
	// One route may do different work for each step and each provider.
	label := c.title() + " for " + c.all.Text("provider")
	for range httpclient.MaxRedirects {
		started := time.Now()
		e, err := c.send(ctx, httpclient.Call{Hook: true, Label: label, Message: message, Jar: v.jar, Credentials: v.credentials})
		c.record(started, e, step.As != "")
		if err == nil {
			p.at, err = url.Parse(message.URL)
		}
		if err != nil {
			return nil, fmt.Errorf("%s %s: %w", e.Request.Method, e.Request.URL, err)
		}
		p.chain = append(p.chain, e)
		next, target := httpclient.Redirect(message, e.Response)
		if !step.Follow || target == nil || !c.shop.stays(p.at, target) {
			return p, nil
		}
		message = next
	}
	return nil, fmt.Errorf("%s is still redirecting after %d redirects", p.last().Request.URL, httpclient.MaxRedirects)
}

// stays reports whether a redirect leads to another page of the shop. Another
// port of its host may be the sandbox, under a name that only the shop knows.
func (s *Shop) stays(from, to *url.URL) bool {
	return !s.InSandbox(to) && s.client.Owns(to) && from.Port() == to.Port()
}

// InSandbox reports whether a URL is under one of the sandbox's known names.
func (s *Shop) InSandbox(u *url.URL) bool {
	return slices.ContainsFunc(s.config.Sandbox, func(base string) bool {
		return httpclient.BelongsTo(base, s.config.URL, u)
	})
}

func (c *call) title() string {
	if c.where != "" {
		return fmt.Sprintf("the %q hook (%s)", c.hook, c.where)
	}
	return fmt.Sprintf("the %q hook", c.hook)
}

func (c *call) unexpected(want string) error {
	return fmt.Errorf("%s, %s, answered %s; expected %s", c.title(), c.lastRequest(), httpclient.Answer(c.Exchange), want)
}

// refusal gives the last exchange with another status and body. A page refuses in
// words, with a 200, and this lets the caller treat it like an API's refusal.
func (c *call) refusal(status int, words string) model.Exchange {
	e := c.Exchange
	e.Response = &model.Message{Status: status, Body: model.Body(strings.TrimSpace(words))}
	return e
}
