package portal

import (
	"encoding/json"
	"slices"

	"paysandbox/internal/sim/ui"
)

// Act runs an action of the control API on the route's {id}. params may be nil.
func (p *Portal) Act(r *ui.Request, action string, params map[string]any) (err error) {
	var encoded json.RawMessage
	if _, err = Load[struct{}](p, r); err == nil && params != nil {
		encoded, err = json.Marshal(params)
	}
	if err == nil {
		_, err = p.kit.Engine.Act(r.Var("id"), action, encoded)
	}
	return err
}

// Button fires an action that takes no parameters.
type Button struct {
	Action, Label string
	Class         string // primary, danger or none
	Confirm       string // a question to ask first
	Done          string // what the page says afterwards
}

// Buttons is a form of them. The template "buttons" draws it.
type Buttons struct {
	Path string
	All  []Button
}

// Buttons serves the buttons of the pages at folder/{id}, and returns what
// gives a page those that are possible now.
func (p *Portal) Buttons(folder string, all ...Button) func(id string, possible func(action string) bool) Buttons {
	for _, button := range all {
		p.Post(folder+"/{id}/"+button.Action, func(r *ui.Request) (ui.Result, error) {
			return ui.Result{Flash: button.Done}, p.Act(r, button.Action, nil)
		})
	}
	return func(id string, possible func(string) bool) Buttons {
		return Buttons{p.Path(folder, id), slices.DeleteFunc(slices.Clone(all), func(b Button) bool { return !possible(b.Action) })}
	}
}
