package result

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Need is something that a shop lacks, and without which a scenario is skipped or a
// step is not checked. A skip that no change to the shop's hooks would lift has none.
type Need string

// All but NeedProvider are values that a hook reports.
const (
	NeedProvider    Need = "provider"
	NeedFulfilments Need = "fulfilments"
	NeedRefunded    Need = "refunded"
	NeedAmount      Need = "amount"
)

// These are keys of conformance.yaml.
const (
	NeedServices Need = "services"
	NeedMail     Need = "smtp"
	NeedCommand  Need = "command"
	NeedLogs     Need = "logs"
)

// Setting gives an example of the line that supplies a Need, or "" if it is not a key of conformance.yaml.
func (n Need) Setting() string {
	return map[Need]string{
		NeedServices: "services: {db: {listen: 127.0.0.1:15432, upstream: 127.0.0.1:5432}}",
		NeedMail:     "services: {mail: {smtp: 127.0.0.1:2525}}",
		NeedCommand:  "shop: {command: [npm, start]}",
		NeedLogs:     "shop: {logs: [var/shop.log]}",
	}[n]
}

const actionPrefix = "action:"

// NeedAction is the Need for an action that the shop does not declare.
func NeedAction(name string) Need { return Need(actionPrefix + name) }

// Action gives the name that NeedAction was given, if the Need is for an action.
func (n Need) Action() (name string, ok bool) { return strings.CutPrefix(string(n), actionPrefix) }

// Skip says that the scenario cannot be judged without n.
func (n Need) Skip(format string, args ...any) error {
	return &Verdict{Kind: KindSkip, Need: n, Message: fmt.Sprintf(format, args...)}
}

// Unchecked says that this one step cannot be checked without n.
func (n Need) Unchecked(format string, args ...any) error {
	return &Verdict{Kind: KindUnchecked, Need: n, Message: fmt.Sprintf(format, args...)}
}

// NeedOf gives the Need of the Verdict in err, if there is one.
func NeedOf(err error) Need {
	if v, ok := errors.AsType[*Verdict](err); ok {
		return v.Need
	}
	return ""
}

// Coverage says how much of what applies to the shop's providers was judged.
type Coverage struct {
	// Offered counts the selected scenarios of the providers that the shop offers.
	Offered int `json:"offered"`
	// Judged counts those that passed, warned or failed.
	Judged int `json:"judged"`
	// Partly counts the judged ones in which a step was not checked for a Need.
	Partly int `json:"partly"`
	// Gaps has the one that hides the most first.
	Gaps []Gap `json:"gaps,omitempty"`
}

// Gap is what one Need keeps from being judged.
type Gap struct {
	Need Need `json:"need"`
	// Skipped and Partly count the scenarios that were not judged, and those that lack a step.
	Skipped int `json:"skipped"`
	Partly  int `json:"partly"`
}

// Coverage counts what was judged, and what stood in the way of the rest.
func (r *Run) Coverage() Coverage {
	var c Coverage
	gaps := map[Need]Gap{}
	for _, s := range r.Scenarios {
		if s.Need == NeedProvider {
			continue
		}
		c.Offered++
		if s.Outcome == Skipped && s.Need != "" {
			gaps[s.Need] = Gap{s.Need, gaps[s.Need].Skipped + 1, gaps[s.Need].Partly}
		}
		if s.Outcome != Passed && !s.Finding() {
			continue
		}
		c.Judged++
		needs := s.stepNeeds()
		if len(needs) > 0 {
			c.Partly++
		}
		for _, need := range needs {
			gaps[need] = Gap{need, gaps[need].Skipped, gaps[need].Partly + 1}
		}
	}
	for _, gap := range gaps {
		c.Gaps = append(c.Gaps, gap)
	}
	slices.SortFunc(c.Gaps, func(a, b Gap) int {
		return cmp.Or(cmp.Compare(b.Skipped+b.Partly, a.Skipped+a.Partly), cmp.Compare(a.Need, b.Need))
	})
	return c
}

func (s Scenario) stepNeeds() []Need {
	var needs []Need
	for _, step := range s.Steps {
		if step.Need != "" && !slices.Contains(needs, step.Need) {
			needs = append(needs, step.Need)
		}
	}
	return needs
}
