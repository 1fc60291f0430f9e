package dashboard

import (
	"cmp"
	"encoding/json"
	"fmt"
	"html/template"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/diagram"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ui"
)

// shownEvents is how many of a timeline's latest events are shown until the user asks for all.
const shownEvents = 80

type paymentPage struct {
	model.PaymentDetail
	Info               engine.Info
	Path, CheckoutLink string
	URLPage            string // see sim.Welcome
	Facts              []fact
	Machines           []drawnMachine
	Sequence           template.HTML
	Events             []event
	Earlier            int               // events left out
	Copies             map[uint64]string // how the latest copy of each callback went, if one was sent
	Claims             []string
	Hold               *model.Rule // on this payment's callbacks
	Undelivered        bool
	Rules              ruleForms
}

type fact struct {
	Name, Value string
	Time        time.Time
}

type drawnMachine struct {
	Name string
	SVG  template.HTML
}

type event struct {
	model.Event
	Tone    diagram.Tone
	Message *message
}

// payment finds the one in the path, if it is this account's.
func (d *dashboard) payment(r *ui.Request) (model.PaymentDetail, error) {
	p, err := d.engine.Payment(r.Var("id"))
	if err == nil && p.Account != r.Account.Name {
		err = model.NotFound("this payment belongs to the account %s: switch to that one", p.Account)
	}
	return p, err
}

func (d *dashboard) showPayment(r *ui.Request) (ui.View, error) {
	p, err := d.payment(r)
	if err != nil {
		return ui.View{}, err
	}
	info, err := d.engine.Info(p.Provider)
	if err != nil {
		return ui.View{}, err
	}
	page := paymentPage{
		PaymentDetail: p, Path: "payments/" + url.PathEscape(p.ID), Machines: machines(info, p),
		Info: info, Copies: copies(p.Timeline),
		Claims: ownMachine(info, p.Kind).States(), Undelivered: slices.ContainsFunc(p.Callbacks, model.Callback.Open),
	}
	if guide, ok := d.guides[p.Provider]; ok {
		page.URLPage = guide.Welcome(r.Account, d.gateway.BaseURL(r.Request)).URLPage
	}
	var labels map[string]string
	if provider, ok := d.guides[p.Provider].(detailLabeller); ok {
		labels = provider.DetailLabels()
	}
	page.Facts = facts(p.Details, labels)
	if p.Checkout != "" {
		page.CheckoutLink = ui.Root + strings.TrimPrefix(p.Checkout, "/")
	}
	page.Rules, err = d.ruleForms(p.Account, &p.Payment)
	if err != nil {
		return ui.View{}, err
	}
	for _, rule := range page.Rules.Active {
		if rule.Kind == model.RuleHold && rule.Target == model.TargetCallbacks && rule.Payment == p.ID {
			page.Hold = &rule
		}
	}
	d.addTimeline(r, &page, info.Title)
	return ui.View{
		Page: "payment", Title: cmp.Or(p.Reference, p.ID), Payment: p.ID, Data: page,
		Back: ui.Link{Title: "Payments", Path: "payments"},
	}, nil
}

func copies(timeline []model.Event) map[uint64]string {
	outcomes := map[uint64]string{}
	for _, e := range timeline {
		if engine.IsCopy(e) {
			outcomes[e.Callback] = "no answer"
			if e.Exchange.Response != nil {
				outcomes[e.Callback] = statusLine(e.Exchange.Response.Status)
			}
		}
	}
	return outcomes
}

func (d *dashboard) addTimeline(r *ui.Request, page *paymentPage, provider string) {
	events := InOrder(page.Timeline)
	if !r.URL.Query().Has("all") {
		page.Earlier = max(0, len(events)-shownEvents)
	}
	sequence := diagram.Sequence{Title: "Messages in order", Actors: []string{"Shopper", "Shop", provider}}
	for _, e := range events[page.Earlier:] {
		shown, seq := event{Event: e, Tone: toneOf(e)}, strconv.FormatUint(e.Seq, 10)
		if e.Exchange != nil {
			shown.Message = d.message(r, page.Provider, *e.Exchange, false, page.Path, seq)
		}
		page.Events = append(page.Events, shown)
		for _, step := range stepsOf(e) {
			step.Link = page.Path + "#event-" + seq
			sequence.Steps = append(sequence.Steps, step)
		}
	}
	page.Sequence = ui.Sequence(sequence)
}

// ownMachine returns the state machine of the payment itself. That is the one
// named after the payment's kind, or else the first.
func ownMachine(info engine.Info, kind string) engine.Machine {
	if len(info.Machines) == 0 {
		return engine.Machine{}
	}
	named := slices.IndexFunc(info.Machines, func(m engine.Machine) bool { return m.Name == kind })
	return info.Machines[max(0, named)]
}

// machines draws the payment's own machine, and any other that has moved.
func machines(info engine.Info, p model.PaymentDetail) (drawn []drawnMachine) {
	for _, table := range info.Machines {
		states := diagram.States{Title: "States of the " + table.Name}
		taken := map[[2]string]bool{}
		for _, e := range p.Timeline {
			if e.Kind == model.EventTransition && e.Machine == table.Name {
				taken[[2]string{e.From, e.To}] = true
				states.Current = e.To
			}
		}
		if table.Name == ownMachine(info, p.Kind).Name {
			states.Current = p.State
		}
		if states.Current == "" {
			continue
		}
		for _, m := range table.Moves {
			move := diagram.Move{From: m.From, To: m.To, When: m.When, Taken: taken[[2]string{m.From, m.To}]}
			states.Moves = append(states.Moves, move)
		}
		states.Tone = diagram.Tone(ui.Tone(states.Current))
		drawn = append(drawn, drawnMachine{table.Name, states.SVG()})
	}
	return drawn
}

// detailLabeller is a sim.Guide with its own words for details whose names would mislead.
type detailLabeller interface {
	DetailLabels() map[string]string
}

// facts writes a provider's details for people, and leaves out the empty ones.
func facts(details map[string]any, labels map[string]string) (all []fact) {
	for _, name := range slices.Sorted(maps.Keys(details)) {
		f := fact{Name: cmp.Or(labels[name], ui.Words(name))}
		switch value := details[name].(type) {
		case time.Time:
			f.Time = value
		case bool:
			f.Value = map[bool]string{true: "yes", false: "no"}[value]
		case int64:
			f.Value = strconv.FormatInt(value, 10)
			if strings.HasSuffix(name, "Amount") { // the control API gives amounts in cents
				f.Value = money.Cents(value).String()
			}
		case []string:
			f.Value = strings.Join(value, ", ")
		case fmt.Stringer:
			f.Value = value.String()
		default:
			f.Value = compact(value)
		}
		if f.Value != "" || !f.Time.IsZero() {
			all = append(all, f)
		}
	}
	return all
}

func compact(value any) (text string) {
	var data strings.Builder
	encoder := json.NewEncoder(&data)
	encoder.SetEscapeHTML(false) // the template does that
	_ = encoder.Encode(value)    // cannot fail: the control API encodes the same value
	written := strings.TrimSpace(data.String())
	if json.Unmarshal([]byte(written), &text) == nil || written == "[]" || written == "{}" {
		return text
	}
	return cmp.Or(labelled(written), written)
}

// labelled writes a list of labels and values a line each. It is empty for any other JSON.
func labelled(data string) string {
	var list []struct{ Label, Value string }
	if json.Unmarshal([]byte(data), &list) != nil {
		return ""
	}
	lines := make([]string, len(list))
	for i, item := range list {
		if item.Label == "" {
			return ""
		}
		lines[i] = item.Label + ": " + cmp.Or(item.Value, "–")
	}
	return strings.Join(lines, "\n")
}
