package engine

import (
	"encoding/json"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/strictjson"
)

// Actions that mean the same for every provider that has them.
const (
	ActionComplete = "complete" // the shopper finishes, and the demo decision applies
	ActionAccept   = "accept"
	ActionDecline  = "decline"
	ActionCancel   = "cancel"
	ActionExpire   = "expire"
	// actionRetry belongs to the engine. It sends a callback that waits for its retry now.
	actionRetry = "retry"
)

// IsDrastic reports whether a page should ask before it runs an action.
func (info Info) IsDrastic(action string) bool {
	shared := []string{ActionDecline, ActionCancel, ActionExpire}
	return slices.Contains(shared, action) || slices.Contains(info.Drastic, action)
}

// Action is something that a test or a person can do to a payment.
type Action[T any] struct {
	Name    string
	Allowed func(*Record[T]) bool
	// Do carries out an action that takes no parameters. One that takes some has DoWith instead.
	Do     func(*Tx, *Record[T]) error
	DoWith func(*Tx, *Record[T], json.RawMessage) error
	// Button is nil unless the provider's portal has one for the action.
	Button *Button
}

// Button is how a portal offers an action.
type Button struct {
	Label    string
	Position int    // from the left
	Class    string // primary, danger or none
	Confirm  string // a question to ask first
	Done     string // what the page says afterwards
}

// Actions is the one table of what can be done to a kind of record. A name may
// have several rows, if it means something else in each state.
type Actions[T any] []Action[T]

// Names lists the actions in the table's order, each once.
func (table Actions[T]) Names() []string {
	var names []string
	for _, action := range table {
		if !slices.Contains(names, action.Name) {
			names = append(names, action.Name)
		}
	}
	return names
}

// Possible returns the rows that the record allows now.
func (table Actions[T]) Possible(r *Record[T]) Actions[T] {
	return slices.DeleteFunc(slices.Clone(table), func(action Action[T]) bool { return !action.Allowed(r) })
}

// Run carries out the first row of that name that the record allows.
func (table Actions[T]) Run(tx *Tx, r *Record[T], name string, params json.RawMessage) error {
	possible := table.Possible(r)
	for _, action := range possible {
		if action.Name != name {
			continue
		}
		if action.DoWith != nil {
			return action.DoWith(tx, r, params)
		}
		if err := noParameters(name, params); err != nil {
			return err
		}
		return action.Do(tx, r)
	}
	return notPossible(&r.Payment, name, possible.Names())
}

// noParameters refuses the parameters of an action that takes none.
func noParameters(action string, params json.RawMessage) error {
	if strictjson.Decode(params, &struct{}{}) != nil {
		return model.Invalid("%s takes no parameters", action)
	}
	return nil
}

func notPossible(p *Payment, action string, possible []string) error {
	return model.Conflict("%s is not possible now: the %s is %s, and allows %s",
		action, p.Kind, p.State, model.OneOf(possible))
}

// describe adds the engine's own action to the provider's description.
func (tx *Tx) describe(p *Payment) (Description, error) {
	description, err := tx.engine.providers[p.Provider].Describe(tx, p.ID)
	if next, ok := tx.nextCallback(p); ok && next.Status == model.CallbackRetrying {
		description.Actions = append(description.Actions, actionRetry)
	}
	return description, err
}

// Act runs an action on a payment, and returns the payment as the action left it.
func (e *Engine) Act(id, action string, params json.RawMessage) (detail model.PaymentDetail, err error) {
	err = e.UpdatePayment(id, func(tx *Tx, p *Payment) error {
		if err := tx.act(p, action, params); err != nil {
			return err
		}
		tx.saveRecords()
		changed, _ := tx.payment(id)
		detail, err = tx.detail(changed)
		return err
	})
	return detail, err
}

func (tx *Tx) act(p *Payment, action string, params json.RawMessage) error {
	info, err := tx.engine.Info(p.Provider)
	if err != nil {
		return err
	}
	known := slices.Concat(info.Actions, []string{actionRetry})
	if !slices.Contains(known, action) {
		return model.NotFound("%s has no action %.100q: use %s", info.Title, action, model.OneOf(known))
	}
	description, err := tx.describe(p)
	if err != nil {
		return err
	}
	if !slices.Contains(description.Actions, action) {
		return notPossible(p, action, description.Actions)
	}
	tx.Note(p, model.EventNote, "Action: %s", action)
	if action == actionRetry {
		tx.retryCallback(p)
		return nil
	}
	return tx.engine.providers[p.Provider].Act(tx, p.ID, action, params)
}
