package linkpay

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/gorilla/mux"

	"paysandbox/internal/api/model"
	"paysandbox/internal/lib/money"
	"paysandbox/internal/sim/checkout"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/signature"
)

// roleLink names the opening of a link in the request log.
const roleLink = "link"

// detailsPage is a link's form. Showing it stores nothing, and it posts to the
// link's own URL, so a locked value never comes from the payer.
type detailsPage struct {
	Amount      money.Cents // 0 unless it is locked
	Currency    string
	Rows        []row
	Fields      []checkout.Field
	Plans       []planChoice
	PlanError   bool
	Terms       *terms
	TermsError  bool
	Accepted    bool
	ButtonLabel string
}

type planChoice struct {
	*plan
	Token, Currency string
	Chosen          bool
}

func (p *provider) serveLink(w http.ResponseWriter, r *http.Request) {
	began := p.engine.Now()
	o, err := p.readURL(mux.Vars(r)["token"], r.URL.RawQuery, signature.Origins(r.Host, p.gateway.BaseURL(r))...)
	var outcome checkout.Outcome
	switch {
	case err != nil:
	case r.Method == http.MethodPost:
		outcome, err = p.submitDetails(w, r, o)
	default:
		err = p.engine.View(o.account.Name, func(tx *engine.Tx) error {
			outcome = checkout.Show(o.view(o.details(tx), http.StatusOK))
			return o.check(tx)
		})
	}

	entry := &model.Request{At: began.UTC(), Provider: name, Operation: roleLink, Role: roleLink, Warnings: o.warnings}
	status, hints := http.StatusOK, []string{}
	if err != nil {
		refusal := refusalOf(err)
		status, hints, entry.Cause, entry.Hint = refusal.Status, append(hints, refusal.Hint), refusal.Cause, refusal.Hint
		outcome = o.refusalPage(refusal)
	}
	for _, warning := range o.warnings {
		hints = append(hints, "warning: "+warning.Message)
	}
	if len(hints) > 0 {
		w.Header().Set(gateway.HintHeader, gateway.HeaderText(strings.Join(hints, "; ")))
	}
	// What the payer posts is not the shop's doing, and so stays out of the log.
	if r.Method != http.MethodPost {
		if o.account != nil {
			entry.Account = o.account.Name
		}
		entry.Exchange = model.Exchange{
			Request:  model.Message{Method: r.Method, URL: r.URL.RequestURI(), Signed: o.signed},
			Response: &model.Message{Status: status, Header: w.Header().Clone()},
			Millis:   float64(p.engine.Now().Sub(began).Microseconds()) / 1000,
		}
		p.gateway.Record(entry)
	}
	p.site.Respond(w, r, outcome, nil)
}

// refusalOf gives any error a status and a title.
func refusalOf(err error) *gateway.Refusal {
	if refusal, ok := errors.AsType[*gateway.Refusal](err); ok {
		return refusal
	}
	return gateway.Refuse(cmp.Or(model.StatusOf(err), http.StatusInternalServerError), model.CauseInternal, "That did not work", "%v", err)
}

func (o *opening) refusalPage(r *gateway.Refusal) checkout.Outcome {
	if o.link == nil {
		return refusalPage(r, "")
	}
	return refusalPage(r, o.link.Language)
}

func refusalPage(r *gateway.Refusal, language string) checkout.Outcome {
	view := checkout.Problem(r.Status, r.Code, r.Hint)
	view.Locale = language
	return checkout.Show(view)
}

func (o *opening) view(data *detailsPage, status int) checkout.View {
	return checkout.View{
		Page: "details", Status: status, Locale: o.link.Language, Title: cmp.Or(o.link.Name, "Payment"),
		Shop: settingsOf(o.account).ShopName, Steps: steps(), Step: 1, Data: data,
	}
}

func (o *opening) details(tx *engine.Tx) *detailsPage {
	s, l := settingsOf(o.account), o.link
	data := &detailsPage{
		Currency: s.ProcessingAccounts[l.ProcessingAccount].Currency, Terms: s.Terms[l.Terms], ButtonLabel: cmp.Or(l.ButtonLabel, "Continue"),
	}
	for _, kind := range fieldKinds() {
		switch f, value := l.field(kind.Name), o.values[kind.Name]; {
		case f == nil:
		case f.CustomerChangeable:
			input := checkout.Field{
				Name: kind.Name, Label: cmp.Or(f.Label, kind.Label), Type: kind.Type, Autocomplete: kind.Autocomplete,
				Value: value, Optional: !f.Required,
			}
			if f.Required {
				input.Example = kind.Example
			}
			data.Fields = append(data.Fields, input)
		case kind.Name == fieldAmount:
			data.Amount, _ = parseAmount(value)
		case value != "":
			data.Rows = append(data.Rows, row{cmp.Or(f.Label, kind.Label), value})
		}
	}
	for i, token := range l.Plans {
		if offer := s.Plans[token]; offer.Runs(tx.Now) && slices.Index(l.Plans, token) == i {
			data.Plans = append(data.Plans, planChoice{offer, token, s.ProcessingAccounts[offer.ProcessingAccount].Currency, len(data.Plans) == 0})
		}
	}
	return data
}

func (p *provider) submitDetails(w http.ResponseWriter, r *http.Request, o *opening) (outcome checkout.Outcome, err error) {
	form, err := checkout.ReadForm(w, r)
	if err != nil {
		return outcome, err
	}
	err = p.engine.Update(o.account.Name, func(tx *engine.Tx) error {
		if err := checkOpen(tx, o.token); err != nil {
			return err
		}
		data := o.details(tx)
		chosen, complete := data.fill(form, o.values)
		if !complete {
			outcome = checkout.Show(o.view(data, http.StatusUnprocessableEntity))
			return nil
		}
		a, err := begin(tx, o.order(chosen), o.warnings)
		if err == nil {
			// Relative to /lp, or to /lp/TOKEN.
			outcome.Redirect = "./" + strings.TrimPrefix(a.Data.path(), r.URL.Path[:strings.LastIndex(r.URL.Path, "/")+1])
		}
		return err
	})
	return outcome, err
}

// fill puts what the payer may change into values, and marks what is wrong.
func (d *detailsPage) fill(form url.Values, values map[string]string) (plan string, complete bool) {
	_, complete = checkout.Fill(d.Fields, form)
	for i := range d.Fields {
		f := &d.Fields[i]
		if values[f.Name] = f.Value; f.Name == fieldAmount {
			values[f.Name] = strings.Replace(f.Value, ",", ".", 1) // as Estonian and Dutch payers write it
		}
		f.Error = cmp.Or(f.Error, valueProblem(f.Name, values[f.Name]))
		complete = complete && f.Error == ""
	}
	for i := range d.Plans {
		choice := &d.Plans[i]
		if choice.Chosen = choice.Token == form.Get("plan"); choice.Chosen {
			plan = choice.Token
		}
	}
	d.Accepted = form.Get("terms") != ""
	d.PlanError, d.TermsError = len(d.Plans) > 0 && plan == "", d.Terms != nil && !d.Accepted
	return plan, complete && !d.PlanError && !d.TermsError
}
