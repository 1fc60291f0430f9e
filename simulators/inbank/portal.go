package inbank

import (
	"cmp"
	"embed"
	"html/template"
	"slices"

	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/portal"
	"paysandbox/internal/sim/ui"
)

//go:embed portal
var portalFiles embed.FS

// partnerPortal is where a shop's staff do by hand what the API also offers.
type partnerPortal struct {
	*portal.Portal
	engine  *engine.Engine
	buttons func(*session) portal.Buttons
}

func mountPortal(kit *ui.Kit) {
	p := &partnerPortal{engine: kit.Engine, Portal: portal.New(kit, portal.Config{
		Provider: name, Name: "Inbank", Title: "Partner Portal", Files: portalFiles,
		Funcs: template.FuncMap{"task": partnersTask},
	})}
	p.Post("sessions/{id}/"+actionApprove, p.approve) // before the table's own route for it
	p.buttons = portal.ServeButtons(p.Portal, "sessions", actions())
	p.Get("", p.listSessions)
	p.Get("sessions/{id}", p.showSession)
	p.Post("sessions/{id}/identify", p.identify)
}

// partnersTask is what a session waits for the shop to do, if anything.
func partnersTask(s *session) string {
	switch {
	case canApprove(s):
		return "Approve"
	case canIdentify(s):
		return "Enter identifiers"
	}
	return ""
}

func (p *partnerPortal) listSessions(r *ui.Request) (ui.View, error) {
	list, err := portal.List[sessionData](p.Portal, r, sessionMachine().States())
	return ui.View{Page: "sessions", Data: list}, err
}

type portalSession struct {
	*session
	Task          string
	ContractState string      // of its own contract, or of the one that it has joined
	Identifiers   portal.Form // while they can be entered
	Buttons       portal.Buttons
}

func (p *partnerPortal) showSession(r *ui.Request) (ui.View, error) {
	s, err := portal.Load[sessionData](p.Portal, r)
	if err != nil {
		return ui.View{}, err
	}
	page := portalSession{session: s, Task: partnersTask(s)}
	if s.State != statePending { // until the customer has signed, only they can cancel
		page.Buttons = p.buttons(s)
	}
	if canIdentify(s) {
		page.Identifiers = identifierForm(s)
	}
	if page.Identifiers != nil {
		page.Buttons.Form = "identify"
	}
	err = p.engine.View(r.Account.Name, func(tx *engine.Tx) error {
		page.ContractState = contractState(tx, s)
		return nil
	})
	back := ui.Link{Title: "Applications", Path: p.Path()}
	view := ui.View{Page: "session", Title: cmp.Or(s.Reference, s.ID), Back: back, Data: page}
	if s.Data.JoinedContract == "" { // a joined contract changes with another session
		view.Payment = s.ID
	}
	return view, err
}

// identifierForm asks for what the session's device needs.
func identifierForm(s *session) (form portal.Form) {
	if s.Data.Rental == nil {
		return nil
	}
	hero := s.Data.Rental.hero()
	for _, kind := range hero.Needs {
		f := portal.Field{Name: "serialNumber", Label: "Serial number", Alias: kind, Required: true}
		if kind == identifierIMEI {
			f.Name, f.Label = "imei", "IMEI"
		}
		f.Values = []string{hero.Identifiers[kind]}
		form = append(form, f)
	}
	return form
}

func (p *partnerPortal) identify(r *ui.Request) (ui.Result, error) {
	s, err := portal.Load[sessionData](p.Portal, r)
	if err != nil {
		return ui.Result{}, err
	}
	form := identifierForm(s)
	if r.Value("invent") != "" { // the action makes up what it is not given
		for i := range form {
			form[i].Required = false
		}
	}
	given, err := form.Changes(r, nil)
	if err == nil {
		err = form.Blame(p.Act(r, actionIdentify, given))
	}
	return ui.Done("The identifiers are saved."), err
}

// approve first saves an identifier that has been corrected, and is still in its box.
func (p *partnerPortal) approve(r *ui.Request) (ui.Result, error) {
	s, err := portal.Load[sessionData](p.Portal, r)
	if err != nil {
		return ui.Result{}, err
	}
	form := slices.DeleteFunc(identifierForm(s), func(f portal.Field) bool { return !r.Form.Has(f.Name) })
	corrected, err := form.Changes(r, nil)
	if err != nil {
		return ui.Result{}, err
	}
	if len(corrected) == 0 || !canIdentify(s) {
		return ui.Done("The contract is approved."), p.Act(r, actionApprove, nil)
	}
	if err := p.Act(r, actionIdentify, corrected); err != nil {
		return ui.Result{}, form.Blame(err)
	}
	return ui.Done("The identifiers are saved, and the contract is approved."), p.Act(r, actionApprove, nil)
}
