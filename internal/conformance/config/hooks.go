package config

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"paysandbox/internal/conformance/shop"
)

type hooks struct {
	Start     []step `json:"start"`
	Read      []step `json:"read"`
	Approve   []step `json:"approve"`
	Refund    []step `json:"refund"`
	Reconcile []step `json:"reconcile"`
	Capture   []step `json:"capture"`
	Void      []step `json:"void"`
}

type session struct {
	Headers map[string]string `json:"headers"`
	Basic   struct {
		User     string `json:"user"`
		Password string `json:"password"`
	} `json:"basic"`
	Login []step `json:"login"`
}

// definition records that a step sets or extracts a name.
type definition struct {
	path, name string
	// results are the names that the harness takes from the step's hook.
	results []string
	used    bool
}

// anyEffect stands, among a hook's results, for every named effect.
const anyEffect = shop.EffectPrefix + "NAME"

// isResult reports whether the harness takes a name from a hook with these results.
func isResult(name string, results []string) bool {
	return slices.Contains(results, name) || shop.IsCounter(name) && slices.Contains(results, anyEffect)
}

// scope maps each name that a template may use to its definitions. A built-in
// name, such as amount, has none.
type scope map[string][]*definition

// compiler checks that every placeholder has a value, and every value a use: a
// misspelt result would otherwise turn checks off unnoticed.
type compiler struct {
	*reader
	roles       map[string]scope
	definitions []*definition
}

func (r *reader) hooks(sessions map[string]session, h hooks, phrases []phrase) {
	c := &compiler{reader: r, roles: map[string]scope{}}
	r.config.Roles = map[string]shop.Role{}
	for _, name := range slices.Sorted(maps.Keys(sessions)) {
		r.config.Roles[name] = c.role(name, sessions[name])
	}
	order := scope{}
	for name := range (shop.Purchase{}).Values() {
		order[name] = nil
	}
	if len(h.Start) == 0 {
		order["id"] = nil
	} else {
		r.config.Start = c.hook("hooks.start", h.Start, order, "id", "redirectUrl", "amount", "error")
		c.needs("hooks.start", "id", "redirectUrl")
		if len(r.config.Declared.Providers) == 0 {
			r.fail("hooks.start", "with a start hook of your own, list the shop's providers in shop.providers")
		}
	}
	order[shop.PaymentReference] = nil
	if len(h.Read) > 0 {
		r.config.Read = c.hook("hooks.read", h.Read, maps.Clone(order), "status", "fulfilments", "refunded", "access", anyEffect)
		c.needs("hooks.read", "status")
	}
	actions := map[string][]step{
		shop.ActionApprove: h.Approve, shop.ActionRefund: h.Refund, shop.ActionReconcile: h.Reconcile,
		shop.ActionCapture: h.Capture, shop.ActionVoid: h.Void,
	}
	for _, name := range slices.Sorted(maps.Keys(actions)) {
		if steps := actions[name]; len(steps) > 0 {
			r.config.Actions[name] = c.hook("hooks."+name, steps, maps.Clone(order), "error", "retry")
			r.config.Declared.Actions = append(r.config.Declared.Actions, name)
		}
	}
	c.phrases(phrases, order)
	for _, d := range c.definitions {
		if !d.used && !isResult(d.name, d.results) {
			r.fail(d.path, "no later step uses {{%s}}, and the harness takes only %s from here; is it misspelt?", d.name, strings.Join(d.results, ", "))
		}
	}
}

func (c *compiler) role(name string, s session) shop.Role {
	path, known := "sessions."+name, scope{}
	login := c.hook(path+".login", s.Login, known, "error")
	for i, step := range s.Login {
		if step.As != "" {
			c.fail(fmt.Sprintf("%s.login[%d].as", path, i), "a login is always made in its own session")
		}
	}
	c.headers(path+".headers", known, s.Headers)
	c.template(path+".basic.user", known, s.Basic.User)
	c.template(path+".basic.password", known, s.Basic.Password)
	if s.Basic.User == "" && s.Basic.Password != "" {
		c.fail(path+".basic", "needs a user")
	}
	c.roles[name] = known
	return shop.Role{Header: s.Headers, User: s.Basic.User, Password: s.Basic.Password, Login: login}
}

func (c *compiler) hook(path string, steps []step, known scope, results ...string) shop.Hook {
	var hook shop.Hook
	paged := map[string]bool{}
	for i, s := range steps {
		at := fmt.Sprintf("%s[%d]", path, i)
		compiled := c.step(at, s, known, results)
		if s.Submit != "" && !paged[s.As] {
			c.fail(at+".submit", "there is no page to submit yet; get one in an earlier step, with the same `as`")
		}
		paged[s.As] = paged[s.As] || compiled.Method != ""
		hook = append(hook, compiled)
	}
	return hook
}

// needs makes sure that a hook defines names.
func (c *compiler) needs(path string, names ...string) {
	for _, name := range names {
		defines := func(d *definition) bool { return d.name == name && strings.HasPrefix(d.path, path) }
		if !slices.ContainsFunc(c.definitions, defines) {
			c.fail(path, "no step extracts or sets %s", name)
		}
	}
}

func (c *compiler) define(path, name string, known scope, results []string) {
	d := &definition{path: path + "." + name, name: name, results: results}
	known[name] = append(slices.Clip(known[name]), d)
	c.definitions = append(c.definitions, d)
}

func (c *compiler) use(path string, known scope, name string) {
	definitions, ok := known[name]
	if !ok {
		names := append(slices.Sorted(maps.Keys(known)), "${VARIABLES}")
		c.fail(path, "nothing gives {{%s}} a value; this step has %s", name, strings.Join(names, ", "))
	}
	if name == shop.PaymentReference && len(definitions) == 0 {
		c.config.UsesPaymentReference = true
	}
	for _, d := range definitions {
		d.used = true
	}
}

func (c *compiler) template(path string, known scope, template string) {
	c.variables(path, template)
	for _, p := range shop.Placeholders(template) {
		c.use(path, known, p.Name)
		c.oneOf(path, shop.Filters(), p.Filters...)
	}
}

func (c *compiler) templates(path string, known scope, templates map[string]string) {
	for _, key := range slices.Sorted(maps.Keys(templates)) {
		c.template(path+"."+key, known, key)
		c.template(path+"."+key, known, templates[key])
	}
}
