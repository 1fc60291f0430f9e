package stress

import (
	"maps"
	"slices"
	"strings"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/sandboxtest"
)

// lifecycle is a state machine as the manuals give it, written apart from the
// simulators' own tables.
type lifecycle struct {
	first  string
	next   map[string]string
	silent string // the states that no callback announces
}

func lifecycles() map[string]lifecycle {
	const ended, stopped = " settled authorised failed cancelled abandoned", " cancelled_by_customer cancelled_by_merchant expired"
	return map[string]lifecycle{
		"session": {"pending", map[string]string{
			"pending": "granted completed declined cancelled expired", "granted": "completed cancelled",
		}, "expired"},
		"contract": {"unsigned", map[string]string{
			"unsigned": "signed cancelled", "signed": "activated cancelled", "activated": "terminated",
		}, ""},
		"payment request": {"InProgress", map[string]string{
			"InProgress": "Accepted Rejected Cancelled Pending", "Pending": "Accepted Rejected Cancelled",
		}, ""},
		// An attempt announces waiting_for_3ds_response only if it ends there.
		"payment": {"initial", map[string]string{
			"initial":                  "waiting_for_3ds_response waiting_for_sca sent_for_processing" + ended,
			"waiting_for_3ds_response": "sent_for_processing" + ended,
			"waiting_for_sca":          "sent_for_processing settled failed abandoned",
			"sent_for_processing":      "settled authorised failed",
			"authorised":               "settled voided", "settled": "refunded chargebacked", "refunded": "chargebacked",
		}, "abandoned waiting_for_3ds_response waiting_for_sca sent_for_processing voided refunded chargebacked"},
		"subscription": {"initial", map[string]string{
			"initial": "active failed_to_be_created", "active": "unsettled" + stopped, "unsettled": "active cancelled_by_failed_payment" + stopped,
			"cancelled_by_customer": "active", "cancelled_by_merchant": "active", "cancelled_by_failed_payment": "active",
		}, "expired"},
	}
}

func among(words, word string) bool { return slices.Contains(strings.Fields(words), word) }

func lifecycleOf(p model.Payment) string {
	if p.Kind == model.KindSubscription {
		return "subscription"
	}
	return map[string]string{"inbank": "session", "lacent": "payment request", "linkpay": "payment"}[p.Provider]
}

// audit checks the sandbox's records against the lifecycles, and against what the players and the shop were told.
func (g *game) audit() {
	var payments []model.PaymentDetail
	for cursor, more := "", true; more; more = cursor != "" {
		page := g.must(call(get, control+"/payments?cursor="+cursor, ""))
		for _, id := range page.get("payments.#.id").Array() {
			payments = append(payments, g.sandbox.Payment(id.Str))
		}
		cursor = page.get("next").Str
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	moves, callbacks, unknown := map[string]int{}, map[string]int{}, maps.Clone(g.heard)
	for _, p := range payments {
		reached := g.auditTransitions(p, moves)
		g.auditAnnouncements(p, reached)
		g.auditRefunds(p)
		callbacks[p.Provider] += len(g.heard[p.ID])
		delete(unknown, p.ID)
	}
	g.auditLinkPay(payments)
	if len(unknown) > 0 {
		g.t.Errorf("callbacks came for payments that do not exist: %v", unknown)
	}
	if logged := g.log.Take(); logged != "" {
		g.t.Errorf("the sandbox logged errors:\n%s", logged)
	}
	g.t.Logf("%d calls, %d payments, %d of them refunded, %d kinds of transition, callbacks %v", g.calls.Load(), len(payments), len(g.refunds), len(moves), callbacks)
	silent := func(provider string) bool { return callbacks[provider] == 0 }
	if len(moves) < 15 || len(g.refunds) == 0 || slices.ContainsFunc(sandboxtest.Simulators(g.t), silent) {
		g.t.Errorf("too little happened for the audit to mean much: %v", moves)
	}
}

// auditTransitions returns the states that the payment has been in, in order.
func (g *game) auditTransitions(p model.PaymentDetail, moves map[string]int) []string {
	paths := map[string][]string{}
	for name, l := range lifecycles() {
		paths[name] = []string{l.first}
	}
	for _, e := range p.Timeline {
		if e.Kind != model.EventTransition {
			continue
		}
		path := paths[e.Machine]
		if at := path[len(path)-1]; e.From != at || !among(lifecycles()[e.Machine].next[at], e.To) {
			g.t.Errorf("%s %s went %v, and then from %s to %s", e.Machine, p.ID, path, e.From, e.To)
		}
		paths[e.Machine] = append(path, e.To)
		moves[e.Machine+": "+e.From+" to "+e.To]++
	}
	reached := paths[lifecycleOf(p.Payment)]
	if reached[len(reached)-1] != p.State {
		g.t.Errorf("%s is %s, but went %v", p.ID, p.State, reached)
	}
	if p.State == "completed" && p.Details["joined"] == false &&
		(!slices.Contains(paths["contract"], "activated") || p.Details["needsApproval"] != p.Details["approved"]) {
		g.t.Errorf("%s is completed, but its contract went %v: %v", p.ID, paths["contract"], p.Details)
	}
	return reached
}

func (g *game) auditAnnouncements(p model.PaymentDetail, reached []string) {
	for _, state := range g.told[p.ID] {
		if !slices.Contains(reached, state) {
			g.t.Errorf("%s was said to be %s, but went %v", p.ID, state, reached)
		}
	}
	var heard []string
	for _, n := range g.heard[p.ID] {
		heard = append(heard, n.state)
	}
	if slices.Contains(heard, byReference) {
		return // the shop has asked for the status, and that is checked above
	}
	rest := reached[1:]
	for _, state := range heard {
		i := slices.Index(rest, state)
		if i < 0 {
			g.t.Errorf("%s was announced as %v, but went %v", p.ID, heard, reached)
			return
		}
		rest = rest[i+1:]
	}
	// A till gets its answer at once, and a trial's card check is no payment.
	if p.Details["channel"] == "offline" || p.Amount == 0 {
		return
	}
	for _, state := range reached[1:] {
		if !slices.Contains(heard, state) && !among(lifecycles()[lifecycleOf(p.Payment)].silent, state) {
			g.t.Errorf("%s went %v, but the shop heard only %v; its callbacks are %+v", p.ID, reached, heard, p.Callbacks)
		}
	}
}

func (g *game) auditRefunds(p model.PaymentDetail) {
	var acknowledged int64
	for _, cents := range g.refunds[p.ID] {
		acknowledged += cents
	}
	// A fault can hide the answer to a refund that was made.
	booked, _ := p.Details["refundedAmount"].(float64)
	if acknowledged > int64(booked) || int64(booked) > p.Amount || booked > 0 && !among("Accepted refunded chargebacked", p.State) {
		g.t.Errorf("%s is %s for %d cents, with refunds of %d acknowledged and %.0f booked", p.ID, p.State, p.Amount, acknowledged, booked)
	}
}

// auditLinkPay checks that nothing was paid more often than it may be.
func (g *game) auditLinkPay(payments []model.PaymentDetail) {
	byOrder, byLink, bySubscription := map[string]int{}, map[any]int{}, map[any]float64{}
	for _, p := range payments {
		if lifecycleOf(p.Payment) == "payment" && among("settled authorised voided refunded chargebacked", p.State) && p.Amount > 0 {
			if p.State != "voided" { // a void frees the order reference
				byOrder[p.Reference]++
			}
			if byOrder[p.Reference] > 1 {
				g.t.Errorf("the order %q was paid twice", p.Reference)
			}
			byLink[p.Details["link"]]++
			bySubscription[p.Details["subscription"]]++
		}
	}
	if byLink["seats"] > seats {
		g.t.Errorf("%d payers got one of %d seats", byLink["seats"], seats)
	}
	for _, p := range payments {
		if p.Kind == model.KindSubscription && p.Details["charges"] != bySubscription[p.ID] {
			g.t.Errorf("%s counts %v charges, and has %v", p.ID, p.Details["charges"], bySubscription[p.ID])
		}
	}
}
