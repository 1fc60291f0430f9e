package dashboard

import (
	"fmt"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/ui"
)

func (d *dashboard) showControls(r *ui.Request) (ui.View, error) {
	clock, err := d.engine.Clock(r.Account.Name)
	if err != nil {
		return ui.View{}, err
	}
	rules, err := d.ruleForms(r.Account.Name, nil)
	return ui.View{
		Page: "controls", Title: "Clock and faults",
		Lead: "The sandbox misbehaves only when you ask. All of this applies to the account " + r.Account.Name + ".",
		Data: map[string]any{"Clock": clock, "Ahead": ahead(clock), "Rules": rules},
	}, err
}

// controlsBadge keeps a clock that is ahead from being forgotten.
func (d *dashboard) controlsBadge(account string) string {
	if clock, err := d.engine.Clock(account); err == nil && clock.Offset > 0 {
		return "+" + ahead(clock)
	}
	return ""
}

// ahead says how far a clock is ahead, rounded down. It is empty for real time.
func ahead(clock model.Clock) string {
	const day = 24 * time.Hour
	switch offset := time.Duration(clock.Offset); {
	case offset == 0:
		return ""
	case offset >= 2*day:
		return fmt.Sprintf("%dd", offset/day)
	case offset >= 2*time.Hour:
		return fmt.Sprintf("%dh", offset/time.Hour)
	default:
		return model.Duration(offset.Truncate(time.Second)).String()
	}
}

func (d *dashboard) advance(r *ui.Request) (ui.Result, error) {
	by, err := model.ParseDuration(r.Value("by"))
	if err != nil {
		return ui.Result{}, model.Invalid("%v", err)
	}
	_, err = d.engine.Advance(r.Context(), r.Account.Name, by)
	return ui.Done("The clock moved on by %s, and all that fell due has run.", by), err
}

func (d *dashboard) reset(r *ui.Request) (ui.Result, error) {
	if err := d.engine.Reset(r.Account.Name); err != nil {
		return ui.Result{}, err
	}
	d.gateway.Log.Clear(r.Account.Name)
	// Every account's list shows the requests of unknown accounts too, and the others may still want them.
	d.gateway.Log.HideUnowned(r.Account.Name)
	return ui.Result{Flash: "The account " + r.Account.Name + " was reset.", Go: "payments"}, nil
}
