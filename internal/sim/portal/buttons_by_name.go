package portal

import (
	"slices"

	"paysandbox/internal/sim/engine"
)

// Button is a button of a simulator that has no engine.Actions table.
type Button struct{ Action, Label, Class, Confirm, Done string }

// Buttons is ServeButtons for such a simulator.
func (p *Portal) Buttons(folder string, all ...Button) func(id string, possible func(action string) bool) Buttons {
	var buttons []actionButton
	for _, b := range all {
		button := actionButton{b.Action, engine.Button{Label: b.Label, Class: b.Class, Confirm: b.Confirm, Done: b.Done}}
		p.serveButton(folder, button)
		buttons = append(buttons, button)
	}
	return func(id string, possible func(string) bool) Buttons {
		impossible := func(b actionButton) bool { return !possible(b.Action) }
		return Buttons{p.Path(folder, id), slices.DeleteFunc(slices.Clone(buttons), impossible)}
	}
}
