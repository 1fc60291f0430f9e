package hosted

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"path"
	"strings"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/signature"
	"paysandbox/internal/sim/store"
	"paysandbox/simulators/linkpay/internal/link"
	"paysandbox/simulators/linkpay/internal/payment"
	"paysandbox/simulators/linkpay/internal/settings"
	"paysandbox/simulators/linkpay/internal/subscription"
)

// roleLink names the opening of a link in the request log.
const roleLink = "link"

// detailsPage is a link's form. Showing it stores nothing. It posts to the
// link's own URL, so a locked value never comes from the payer.
type detailsPage struct {
	Amount      money.Cents // 0 unless it is locked
	Currency    string
	Rows        []payment.Row
	Fields      []checkout.Field
	Plans       []planChoice
	PlanError   bool
	Terms       *settings.Terms
	TermsError  bool
	Accepted    bool
	ButtonLabel string
	Changed     bool // the payer sent the form of an earlier offer
}

// Offer is a digest of what the payer agrees to. The form sends it back, which
// shows whether the link has been edited since the payer read it.
func (d *detailsPage) Offer() string {
	offer, _ := json.Marshal([]any{d.Amount, d.Currency, d.Terms}) // plain data always encodes
	for _, choice := range d.Plans {
		offer = fmt.Append(offer, choice.Token, choice.Currency, *choice.Plan)
	}
	return store.Digest(string(offer))
}

type planChoice struct {
	*settings.Plan
	Token, Currency string
	Chosen          bool
}

func (p pages) serveLink(w http.ResponseWriter, r *http.Request) {
	began := p.Engine.Now()
	origins := signature.Origins(r.Host, p.Gateway.BaseURL(r))
	o, err := link.ReadURL(p.Engine, mux.Vars(r)["token"], r.URL.RawQuery, origins...)
	var outcome checkout.Outcome
	switch {
	case err != nil:
	case r.Method == http.MethodPost:
		outcome, err = p.submitDetails(w, r, o)
	default:
		err = p.Engine.View(o.Account.Name, func(tx *engine.Tx) error {
			outcome = detailsOf(tx, o).show(o, http.StatusOK)
			return o.Check(tx)
		})
	}

	entry := &model.Request{
		At: began.UTC(), Provider: settings.Provider, Operation: roleLink, Role: roleLink, Warnings: o.Warnings,
	}
	status := http.StatusOK
	var hints []string
	if err != nil {
		refusal := link.RefusalOf(err)
		status = refusal.Status
		hints = append(hints, refusal.Hint)
		entry.Cause, entry.Hint, entry.Assumption = refusal.Cause, refusal.Hint, refusal.Assumption
		l := cmp.Or(o.Link, &settings.Link{Language: checkout.BrowserLocale(r)})
		outcome = refusalPage(refusal, l.Language, l.CustomerURL)
	}
	for _, warning := range o.Warnings {
		hints = append(hints, "warning: "+warning.Message)
	}
	if len(hints) > 0 {
		w.Header().Set(gateway.HintHeader, gateway.HeaderText(strings.Join(hints, "; ")))
	}
	// The log is about what the shop did, so it leaves out what the payer posts.
	if r.Method != http.MethodPost {
		if o.Account != nil {
			entry.Account = o.Account.Name
		}
		entry.Exchange = model.Exchange{
			Request:  model.Message{Method: r.Method, URL: r.URL.RequestURI(), Signed: o.Signed},
			Response: &model.Message{Status: status, Header: w.Header().Clone()},
			Millis:   float64(p.Engine.Now().Sub(began).Microseconds()) / 1000,
		}
		p.Gateway.Record(entry)
	}
	p.processor.Site.Respond(w, r, outcome, nil)
}

func detailsOf(tx *engine.Tx, o *link.Opening) *detailsPage {
	s, l := settings.Of(tx.Account), o.Link
	data := &detailsPage{
		Currency: settings.Of(o.Account).ProcessingAccounts[l.ProcessingAccount].Currency,
		Terms:    s.Terms[l.Terms], ButtonLabel: cmp.Or(l.ButtonLabel, "Continue"),
	}
	for _, kind := range settings.FieldKinds() {
		f, value := l.Field(kind.Name), o.Values[kind.Name]
		switch {
		case f == nil:
		case f.CustomerChangeable:
			input := checkout.Field{
				Name: kind.Name, Label: cmp.Or(f.Label, kind.Label), Type: kind.Type, Autocomplete: kind.Autocomplete,
				Value: value, Optional: !f.Required, IsAmount: kind.Name == settings.FieldAmount,
			}
			if f.Required {
				input.Example = kind.Example
			}
			data.Fields = append(data.Fields, input)
		case kind.Name == settings.FieldAmount:
			data.Amount, _ = settings.ParseAmount(value)
		case value != "":
			data.Rows = append(data.Rows, payment.Row{Label: cmp.Or(f.Label, kind.Label), Value: value})
		}
	}
	for i, token := range link.PlansOnOffer(tx, l) {
		plan := s.Plans[token]
		currency := s.ProcessingAccounts[plan.ProcessingAccount].Currency
		data.Plans = append(data.Plans, planChoice{Plan: plan, Token: token, Currency: currency, Chosen: i == 0})
	}
	return data
}

func (d *detailsPage) show(o *link.Opening, status int) checkout.Outcome {
	return checkout.Show(checkout.View{
		Page: "details", Status: status, Locale: o.Link.Language, Title: cmp.Or(o.Link.Name, "Payment"),
		Shop: settings.Of(o.Account).ShopName, Steps: steps(), Step: 1, Data: d,
	})
}

func (p pages) submitDetails(w http.ResponseWriter, r *http.Request, o *link.Opening) (outcome checkout.Outcome, err error) {
	form, err := checkout.ReadForm(w, r)
	if err != nil {
		return outcome, err
	}
	err = p.Engine.Update(o.Account.Name, func(tx *engine.Tx) error {
		if err := link.CheckOpen(tx, o.Token); err != nil {
			return err
		}
		data := detailsOf(tx, o)
		plan, complete := data.fill(form, o.Values)
		if seen := form.Get("offer"); seen != "" && seen != data.Offer() {
			data.Changed, data.Accepted = true, false
			outcome = data.show(o, http.StatusConflict)
			return nil
		}
		order := o.Order(tx, plan)
		if data.markUsed(tx, &order) || !complete {
			outcome = data.show(o, http.StatusUnprocessableEntity)
			return nil
		}
		a, err := link.Begin(tx, order, o.Warnings)
		if err != nil {
			return err
		}
		// The address is relative to /lp or to /lp/TOKEN, so that it works behind a proxy's path prefix.
		folder, _ := path.Split(r.URL.Path)
		outcome.Redirect = "./" + strings.TrimPrefix(a.Data.Path(), folder)
		return nil
	})
	return outcome, err
}

// fill puts what the payer may change into values, and marks what is wrong.
func (d *detailsPage) fill(form url.Values, values map[string]string) (plan string, complete bool) {
	_, complete = checkout.Fill(d.Fields, form)
	for i := range d.Fields {
		f := &d.Fields[i]
		values[f.Name] = f.Value
		if f.IsAmount {
			if amount, ok := f.ReadAmount(settings.AmountProblem); ok {
				values[f.Name] = amount.String()
			}
		}
		f.Error = cmp.Or(f.Error, settings.ValueProblem(f.Name, values[f.Name]))
		complete = complete && f.Error == ""
	}
	for i := range d.Plans {
		choice := &d.Plans[i]
		choice.Chosen = choice.Token == form.Get("plan")
		if choice.Chosen {
			plan = choice.Token
		}
	}
	d.Accepted = form.Get("terms") != ""
	d.PlanError = len(d.Plans) > 0 && plan == ""
	d.TermsError = d.Terms != nil && !d.Accepted
	return plan, complete && !d.PlanError && !d.TermsError
}

// markUsed marks what the payer has typed that can be used only once, and has been. It reports whether there is any.
func (d *detailsPage) markUsed(tx *engine.Tx, order *payment.Order) (found bool) {
	used := map[string]bool{
		settings.FieldReference:      payment.CheckReference(tx, order) != nil,
		settings.FieldSubscriptionID: order.Plan != "" && subscription.Running(tx, order) != nil,
	}
	for i := range d.Fields {
		if used[d.Fields[i].Name] {
			d.Fields[i].Error = payment.TitlePaid
			found = true
		}
	}
	return found
}
