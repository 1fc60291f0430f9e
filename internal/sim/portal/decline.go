package portal

import (
	"cmp"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/ui"
)

// Decline is a switch that makes the next of something fail, such as a refund. It is a preset of the control API.
type Decline struct {
	Target  string
	Payment string // empty for the whole account
}

// presets lists the account's presets that this switch stands for.
func (p *Portal) presets(r *ui.Request, d Decline) ([]model.Rule, error) {
	rules, err := p.kit.Engine.Rules(model.RulePreset, r.Account.Name)
	return slices.DeleteFunc(rules, func(rule model.Rule) bool {
		sameScope := rule.Provider == p.provider && rule.Payment == d.Payment && rule.Reference == ""
		return !sameScope || rule.Target != d.Target || rule.Outcome != model.OutcomeDecline
	}), err
}

// IsOn reports whether the switch is on.
func (p *Portal) IsOn(r *ui.Request, d Decline) (bool, error) {
	set, err := p.presets(r, d)
	return len(set) > 0, err
}

// Turn switches it on, for one time, or off.
func (p *Portal) Turn(r *ui.Request, d Decline, on bool) error {
	set, err := p.presets(r, d)
	if err != nil {
		return err
	}
	if on && len(set) == 0 {
		_, err = p.kit.Engine.AddRule(model.Rule{
			Kind: model.RulePreset, Account: r.Account.Name, Provider: p.provider, Payment: d.Payment,
			Target: d.Target, Outcome: model.OutcomeDecline, Times: 1,
		})
	}
	if !on {
		for _, rule := range set {
			err = cmp.Or(err, p.kit.Engine.RemoveRule(model.RulePreset, rule.ID))
		}
	}
	return err
}
