package portal

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ui"
)

// Act runs an action of the control API on the route's {id}. params may be nil.
func (p *Portal) Act(r *ui.Request, action string, params map[string]any) error {
	// Loading refuses the payments of other accounts and providers.
	_, err := Load[struct{}](p, r)
	if err != nil {
		return err
	}
	var encoded json.RawMessage
	if params != nil {
		encoded, err = json.Marshal(params)
		if err != nil {
			return err
		}
	}
	_, err = p.kit.Engine.Act(r.Var("id"), action, encoded)
	// The engine's refusal names actions as the control API does.
	if why, isStale := strings.CutPrefix(fmt.Sprint(err), action+" is not possible now: "); isStale {
		state, _, _ := strings.Cut(why, ", and allows")
		return model.Conflict("that is not possible now: %s", strings.ReplaceAll(state, "_", " "))
	}
	return err
}

// Buttons is a form of buttons. The template "buttons" draws it.
type Buttons struct {
	Path string
	Form string // the id of another form that the buttons send, if any
	All  []actionButton
}

type actionButton struct {
	Action string
	engine.Button
}

// ServeButtons serves a table's buttons at folder/{id}/ACTION. The function
// that it returns gives a page the buttons that its record allows.
func ServeButtons[T any](p *Portal, folder string, table engine.Actions[T]) func(*engine.Record[T]) Buttons {
	for _, button := range buttonsOf(table) {
		p.serveButton(folder, button)
	}
	return func(r *engine.Record[T]) Buttons {
		return Buttons{Path: p.Path(folder, r.ID), All: buttonsOf(table.Possible(r))}
	}
}

func (p *Portal) serveButton(folder string, button actionButton) {
	p.Post(folder+"/{id}/"+button.Action, func(r *ui.Request) (ui.Result, error) {
		return ui.Result{Flash: button.Done}, p.Act(r, button.Action, nil)
	})
}

func buttonsOf[T any](table engine.Actions[T]) []actionButton {
	var buttons []actionButton
	for _, action := range table {
		if action.Button != nil {
			buttons = append(buttons, actionButton{action.Name, *action.Button})
		}
	}
	slices.SortStableFunc(buttons, func(a, b actionButton) int { return a.Position - b.Position })
	return buttons
}
