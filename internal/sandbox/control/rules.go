package control

import (
	"net/http"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/api/rest"
	"paysandbox/internal/sim/engine"
)

// rules serves one kind of rule: holds, presets or faults.
type rules struct {
	engine *engine.Engine
	kind   string
}

func (h rules) list(r *http.Request) (any, error) {
	if err := rest.KnownQuery(r, "account"); err != nil {
		return nil, err
	}
	list, err := h.engine.Rules(h.kind, r.URL.Query().Get("account"))
	return map[string]any{h.kind + "s": list}, err
}

func (h rules) add(r *http.Request) (any, error) {
	if r.URL.RawQuery != "" {
		return nil, model.Invalid("a %s takes no query: name its account in the body", h.kind)
	}
	rule := model.Rule{Kind: h.kind}
	if err := rest.Decode(r, &rule); err != nil {
		return nil, err
	}
	if rule.Kind != h.kind {
		return nil, model.Invalid("this route sets a %s, not a %.100q", h.kind, rule.Kind)
	}
	return h.engine.AddRule(rule)
}

func (h rules) remove(r *http.Request) (any, error) {
	return nil, h.engine.RemoveRule(h.kind, mux.Vars(r)["id"])
}
