package dashboard

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ui"
)

// ruleForms sets and lists the rules of a payment, or else of a whole account.
type ruleForms struct {
	Payment                string
	Active                 []model.Rule
	Holds, Presets, Faults []option // values are "provider target outcome"
	Effects                []effect
}

type option struct{ Value, Label string }

type effect struct {
	option
	fault model.Fault
}

func effects(signed bool) []effect {
	all := []effect{
		{option{"500", "Answer 500"}, model.Fault{Status: http.StatusInternalServerError}},
		{option{"503", "Answer 503"}, model.Fault{Status: http.StatusServiceUnavailable}},
		{option{"429", "Answer 429"}, model.Fault{Status: http.StatusTooManyRequests}},
		{option{"slow", "Answer after 10 seconds"}, model.Fault{Delay: model.Duration(10 * time.Second)}},
		{option{"drop", "Drop the connection"}, model.Fault{Drop: true}},
		{option{"commit", "Take effect, then answer 500"}, model.Fault{Commit: true, Status: http.StatusInternalServerError}},
	}
	if signed {
		all = append(all, effect{option{"signature", "Sign the answer badly"}, model.Fault{BadSignature: true}})
	}
	return all
}

func (d *dashboard) ruleForms(account string, p *model.Payment) (forms ruleForms, err error) {
	for _, kind := range []string{model.RuleHold, model.RulePreset, model.RuleFault} {
		rules, err := d.engine.Rules(kind, account)
		if err != nil {
			return forms, err
		}
		forms.Active = append(forms.Active, rules...)
	}
	if p != nil {
		forms.Payment = p.ID
		forms.Active = slices.DeleteFunc(forms.Active, func(r model.Rule) bool {
			forAnother := cmp.Or(r.Payment, p.ID) != p.ID || cmp.Or(r.Reference, p.Reference) != p.Reference
			return r.Provider != p.Provider || forAnother
		})
	}
	signed := false
	for _, info := range d.engine.Infos() {
		if p == nil || p.Provider == info.Name {
			forms.offer(info)
			signed = signed || info.SignsResponses
		}
	}
	forms.Effects = effects(signed)
	return forms, nil
}

func (f *ruleForms) offer(info engine.Info) {
	choice := func(label string, values ...string) option {
		if f.Payment == "" {
			label = info.Title + ": " + label
		}
		return option{info.Name + " " + strings.Join(values, " "), label}
	}
	for _, target := range append([]string{model.TargetCallbacks}, info.Holds...) {
		f.Holds = append(f.Holds, choice(target, target))
	}
	for _, target := range slices.Sorted(maps.Keys(info.Presets)) {
		for _, outcome := range info.Presets[target] {
			f.Presets = append(f.Presets, choice(target+" = "+outcome, target, outcome))
		}
	}
	f.Faults = append(f.Faults, choice("any API call"), choice("callbacks (drop only)", model.TargetCallbacks))
	for _, target := range info.Faults {
		f.Faults = append(f.Faults, choice(target, target))
	}
}

func (d *dashboard) addRule(r *ui.Request) (_ ui.Result, err error) {
	rule := model.Rule{Kind: r.Var("kind")}
	for _, e := range effects(true) {
		if rule.Kind == model.RuleFault && e.Value == r.Value("effect") {
			rule.Fault = e.fault
		}
	}
	aim := append(strings.Fields(r.Value("aim")), "", "", "") // padded, since its later words are optional
	rule.Provider, rule.Target, rule.Outcome = aim[0], aim[1], aim[2]
	rule.Account, rule.Payment, rule.Reference = r.Account.Name, r.Value("payment"), r.Value("reference")
	rule.Times, err = strconv.Atoi(cmp.Or(r.Value("times"), "0"))
	if err != nil {
		return ui.Result{}, model.Invalid("times must be a whole number, or empty for every time, not %.20q", r.Value("times"))
	}
	rule, err = d.engine.AddRule(rule)
	return ui.Done("Set: %s.", engine.DescribeRule(rule)), err
}

func (d *dashboard) removeRule(r *ui.Request) (ui.Result, error) {
	kind, id := r.Var("kind"), r.Var("id")
	rules, err := d.engine.Rules(kind, r.Account.Name)
	if err != nil {
		return ui.Result{}, err
	}
	i := slices.IndexFunc(rules, func(rule model.Rule) bool { return rule.ID == id })
	if i < 0 {
		return ui.Result{}, model.NotFound("that is no longer in force")
	}
	removed := rules[i]
	stillHolds := func(other model.Rule) bool { return other.ID != id && d.overlap(removed, other) }

	result := ui.Done("Released.")
	switch {
	case kind != model.RuleHold:
		result = ui.Done("Removed.")
	case slices.ContainsFunc(rules, stillHolds):
		result = ui.Done("This hold is removed, but another hold on %s still applies.", removed.Target)
	}
	return result, d.engine.RemoveRule(kind, id)
}

// overlap reports whether two rules can apply to the same thing.
func (d *dashboard) overlap(a, b model.Rule) bool {
	if a.Provider != b.Provider || a.Target != b.Target {
		return false
	}
	if b.Payment != "" {
		a, b = b, a
	}
	switch {
	case b.Payment != "":
		return a.Payment == b.Payment
	case b.Reference == "":
		return true
	case a.Payment != "":
		p, err := d.engine.Payment(a.Payment)
		return err == nil && p.Reference == b.Reference
	}
	return a.Reference == "" || a.Reference == b.Reference
}
