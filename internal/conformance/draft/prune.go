package draft

import (
	"context"
	"encoding/json"
	"net/http"
	"slices"
	"strings"

	"paysandbox/internal/conformance/shop"
)

// Each trial may leave an unpaid order in the shop.
const maxTrials = 20

// templates gives the texts of a step in which placeholders can stand.
func templates(s shop.Step) string {
	text, _ := json.Marshal([]any{s.Path, s.Header, s.Form, s.JSON}) // these came from JSON or are text
	return string(text)
}

func uses(s shop.Step, name string) bool {
	text := templates(s)
	return strings.Contains(text, "{{"+name+"}}") || strings.Contains(text, "{{"+name+"|")
}

// isWanted reports whether the harness or a later request takes a value.
func (d *drafter) isWanted(name string, steps []*step) bool {
	isResult := slices.Contains([]string{"redirectUrl", "amount", "id", d.renamed}, name)
	return isResult || d.read != nil && uses(d.read.step, name) || slices.ContainsFunc(steps, func(st *step) bool { return uses(st.Step, name) })
}

// isNeeded reports whether a step is known to matter, without trying to do without it.
func (d *drafter) isNeeded(steps []*step, i int) bool {
	gives := slices.ContainsFunc(sortedKeys(steps[i].Extract), func(name string) bool { return d.isWanted(name, steps[i+1:]) })
	hasTheForm := i+1 < len(steps) && steps[i+1].Submit != ""
	// A shop may take an order without a buyer, but that is not the checkout which was recorded.
	return gives || hasTheForm || strings.Contains(templates(steps[i].Step), `"{{email}}"`)
}

// prune drops each step without which the provider is still asked for the same amount.
func (d *drafter) prune(ctx context.Context, amount int64) {
	trials := 0
	adopt := func(steps []*step) {
		if trials == maxTrials || len(steps) == len(d.start.steps) {
			return
		}
		trials++
		if t, err := d.try(ctx, steps); err == nil && t.amount == amount && d.hasAllValues(steps, t) {
			d.start.steps = steps
		}
	}
	// Most of a visit is looking around, so all of that is tried at once.
	few := slices.Clone(d.start.steps)
	for i := len(few) - 1; i >= 0; i-- {
		if few[i].Method == http.MethodGet && !d.isNeeded(few, i) {
			few = slices.Delete(few, i, i+1)
		}
	}
	adopt(few)
	for i := len(d.start.steps) - 1; i >= 0; i-- {
		if !d.isNeeded(d.start.steps, i) {
			adopt(slices.Delete(slices.Clone(d.start.steps), i, i+1))
		}
	}
}

func (d *drafter) hasAllValues(steps []*step, t *trial) bool {
	for _, st := range steps {
		for name, source := range st.Extract {
			if d.isWanted(name, steps) && t.pages[st].Find(source) == "" {
				return false
			}
		}
	}
	return true
}
