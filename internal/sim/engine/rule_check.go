package engine

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"paysandbox/internal/api/model"
)

const maxDelay = model.Duration(5 * time.Minute)

// checkRule refuses a rule that could never apply, and fills in its target.
func (e *Engine) checkRule(r *model.Rule) error {
	if r.Provider == "" {
		return model.Invalid("a %s needs a payment, or else a provider", r.Kind)
	}
	info, err := e.Info(r.Provider)
	switch {
	case err != nil:
		return err
	case r.Times < 0 || r.Times > 0 && r.Kind == model.RuleHold:
		return model.Invalid("times must be 0 or more, and a hold has none: it lasts until it is released")
	case r.Outcome != "" && r.Kind != model.RulePreset:
		return model.Invalid("only a preset has an outcome")
	case r.Fault != model.Fault{} && r.Kind != model.RuleFault:
		return model.Invalid("only a fault has status, delay, drop, commit or badSignature")
	}
	switch r.Kind {
	case model.RuleHold:
		r.Target = cmp.Or(r.Target, model.TargetCallbacks)
		return model.CheckChoice("target", r.Target, append([]string{model.TargetCallbacks}, info.Holds...)...)
	case model.RulePreset:
		r.Target = cmp.Or(r.Target, model.TargetDecision)
		return cmp.Or(
			model.CheckChoice("target", r.Target, slices.Sorted(maps.Keys(info.Presets))...),
			model.CheckChoice("outcome", r.Outcome, info.Presets[r.Target]...))
	default:
		return checkFault(r.Target, r.Fault, info)
	}
}

func checkFault(target string, f model.Fault, info Info) error {
	switch {
	case target == model.TargetCallbacks && f != model.Fault{Drop: true}:
		return model.Invalid(`the only fault of callbacks is "drop": true, which loses the shop's answer`)
	case f == model.Fault{}:
		return model.Invalid("a fault needs status, delay, drop or badSignature")
	case f.Status != 0 && (f.Status < 400 || f.Status > 599):
		return model.Invalid("status must be from 400 to 599, not %d", f.Status)
	case f.Status != 0 && f.Drop:
		return model.Invalid("give status or drop, not both")
	case f.Commit && f.Status == 0 && !f.Drop:
		return model.Invalid("commit goes with status or drop: the call takes effect, and then fails")
	case f.Delay < 0 || f.Delay > maxDelay:
		return model.Invalid("delay must be from 0s to %s, not %s", maxDelay, f.Delay)
	case f.BadSignature && !info.SignsResponses:
		return model.Invalid("%s does not sign its responses, so badSignature would do nothing", info.Title)
	case target == "":
		return nil
	}
	return model.CheckChoice("target", target, append([]string{model.TargetCallbacks}, info.Faults...)...)
}

// DescribeRule says what a rule does, in a few words.
func DescribeRule(r model.Rule) string {
	switch r.Kind {
	case model.RuleHold:
		return "hold on " + r.Target
	case model.RulePreset:
		return fmt.Sprintf("preset %s = %s", r.Target, r.Outcome)
	}
	var effects []string
	add := func(applies bool, effect string) {
		if applies {
			effects = append(effects, effect)
		}
	}
	add(r.Commit, "take effect")
	add(r.Delay > 0, "wait "+r.Delay.String())
	add(r.Status != 0, fmt.Sprintf("answer %d", r.Status))
	add(r.Drop, "lose the answer")
	add(r.BadSignature, "sign badly")
	return fmt.Sprintf("fault on %s (%s)", cmp.Or(r.Target, "any call"), strings.Join(effects, ", "))
}
