package dashboard

import (
	"net/url"
	"slices"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim"
	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ui"
)

const pageSize = 50

type paymentList struct {
	Payments        []model.Payment
	Provider        string
	Search          engine.Search
	Providers       []engine.Info
	Untried         []engine.Info // the providers that have no payment yet
	States          []string
	Newest, Older   string // links, if there is such a page
	Welcome         []welcome
	BusierElsewhere []string // accounts that have payments, if this one has none
}

func (d *dashboard) listPayments(r *ui.Request) (ui.View, error) {
	q := engine.PaymentQuery{Account: r.Account.Name, Provider: r.Value("provider"), Limit: pageSize}
	q.Cursor = r.Value("cursor")
	search := engine.Search{Text: r.Value("q"), State: r.Value("state")}
	found, err := d.engine.Search(q, search)
	if err != nil {
		return ui.View{}, err
	}
	list := paymentList{Payments: found.Payments, Provider: q.Provider, Search: search}
	list.Providers, list.States = d.engine.Infos(), d.states()
	for _, info := range list.Providers {
		if !d.hasPayments(q.Account, info.Name) {
			list.Untried = append(list.Untried, info)
		}
	}
	link := func(cursor string) string {
		query := url.Values{"q": {search.Text}, "state": {search.State}, "provider": {q.Provider}, "cursor": {cursor}}
		return "payments?" + query.Encode()
	}
	if q.Cursor != "" {
		list.Newest = link("")
	}
	if found.Next != "" {
		list.Older = link(found.Next)
	}
	view := ui.View{Page: "payments", Title: "Payments"}
	if len(found.Payments) == 0 && !d.hasPayments(q.Account, "") {
		view.Page, view.Title = "welcome", "Waiting for the first payment"
		view.Lead = "Point your shop at the sandbox, or copy a request below. Payments appear here as they happen."
		list.Welcome, list.BusierElsewhere = d.welcomes(r), d.accountsWithPayments()
	}
	view.Data = list
	return view, nil
}

// hasPayments looks at every provider if none is named.
func (d *dashboard) hasPayments(account, provider string) bool {
	query := engine.PaymentQuery{Account: account, Provider: provider, Limit: 1}
	list, _ := d.engine.Payments(query) // an account that has just gone has none
	return len(list.Payments) > 0
}

func (d *dashboard) accountsWithPayments() (names []string) {
	const enough = 5
	for _, account := range d.engine.Accounts() {
		if len(names) < enough && d.hasPayments(account.Name, "") {
			names = append(names, account.Name)
		}
	}
	return names
}

// states lists those that a payment or a subscription can be in.
func (d *dashboard) states() (states []string) {
	for _, info := range d.engine.Infos() {
		for _, kind := range []string{model.KindPayment, model.KindSubscription} {
			states = append(states, ownMachine(info, kind).States()...)
		}
	}
	slices.Sort(states)
	return slices.Compact(states)
}

type welcome struct {
	Provider string
	sim.Welcome
}

func (d *dashboard) welcomes(r *ui.Request) (all []welcome) {
	for _, info := range d.engine.Infos() {
		if guide, ok := d.guides[info.Name]; ok {
			all = append(all, welcome{info.Name, guide.Welcome(r.Account, d.gateway.BaseURL(r.Request))})
		}
	}
	return all
}

func (d *dashboard) showConnect(r *ui.Request) (ui.View, error) {
	return ui.View{
		Page: "connect", Title: "Connect a shop", Data: d.welcomes(r),
		Lead: "Only the host and the credentials change. Every path is the provider's own.",
	}, nil
}
