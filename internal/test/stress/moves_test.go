package stress

import (
	"fmt"
	"math/rand/v2"
	"net/url"
	"strings"
	"sync"
)

const kindSubscription = "subscription" // the other kinds are the providers' names

// player makes random moves. Most are not allowed at the time, which is the point.
type player struct {
	*game
	dice *rand.Rand
}

func oneOf[T any](p player, choices ...T) T { return choices[p.dice.IntN(len(choices))] }

func (p player) word(choices string) string { return oneOf(p, strings.Fields(choices)...) }

func (p player) play() {
	p.createSession()
	p.requestPayment()
	p.openLink()
	p.subscribe()
	for range movesEach {
		if p.t.Failed() {
			return
		}
		oneOf(p,
			p.createSession, p.requestPayment, p.openLink, p.subscribe, p.oneOff,
			p.act, p.act, p.act, p.act, p.act, p.shopOn, p.shopOn, p.shopOn,
			p.manageContract, p.manageContract, p.refund, p.refund, p.readStatus, p.rush,
			p.addRule, p.addRule, p.releaseHold, p.resend, p.meddle,
		)()
	}
}

// amount mostly falls into a range that the sandbox approves, declines or holds for review.
func (p player) amount() int64 {
	return oneOf[int64](p, 100_00, 300_00, 300_00, 700_00, 1001_00, 1100_01, 1200_01, 1500_00) + p.dice.Int64N(9900)
}

// reference comes from a small set, so that references repeat.
func (p player) reference() string {
	return fmt.Sprint(oneOf(p, "order-", "Jüri & Co/", `a+b="c";`, "100% <ü>\\"), p.dice.IntN(8))
}

func (p player) add(kind string, made payment) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if made.id != "" {
		p.recent[kind] = append(p.recent[kind], made)
	}
}

// pick prefers the newest payments, so that players meet on the same one.
func (p player) pick(kind string) payment {
	back := min(p.dice.IntN(4), p.dice.IntN(4)) + oneOf(p, 0, 0, 0, p.dice.IntN(20))
	p.mu.Lock()
	defer p.mu.Unlock()
	if all := p.recent[kind]; len(all) > 0 {
		return all[max(0, len(all)-1-back)]
	}
	return payment{id: "none", provider: "inbank", page: "/checkout/inbank/none"}
}

func (p player) anyKind() string { return oneOf(p, p.kinds...) }

// race sends a request once, or several times at once as a double click does.
func (p player) race(r request) []answer {
	answers := make([]answer, oneOf(p, 1, 1, 1, 3))
	var all sync.WaitGroup
	for i := range answers {
		all.Go(func() { answers[i] = p.do(r) })
	}
	all.Wait()
	return answers
}

func (p player) createSession() {
	product := oneOf(p, rentalProduct, rentalProduct, "hire_purchase", "hire_purchase_approval", "pay_next_month")
	id := p.do(createSession(p.shop, product, p.reference(), p.amount())).get("uuid").Str
	p.add("inbank", payment{id: id, provider: "inbank", page: "/checkout/inbank/" + id})
}

func (p player) requestPayment() {
	cents := p.amount()
	a := p.do(requestPayment(p.shop, p.reference(), oneOf(p, "", "", "", "CARD-1", "UNKNOWN"), cents))
	id := a.get("paymentRequestId").Str
	p.add("lacent", payment{id, "lacent", "/checkout/lacent/" + id, cents})
}

func (p player) openLink() {
	link := signedLink(p.word("w23gd4 w23gd4 seats"), "transaction_amount", euros(p.amount()), "order_reference", p.reference())
	p.sendDetails(link, url.Values{"customer_name": {p.reference()}})
}

func (p player) oneOff() {
	made := p.do(everyPayOrder("v4/payments/oneoff", p.word("EUR3D1 EUR3D2"), p.reference(), euros(p.amount()), ""))
	_, page, _ := strings.Cut(made.get("payment_link").Str, "/lp/")
	p.add("linkpay", payment{id: made.get("payment_reference").Str, provider: "linkpay", page: "/lp/" + page})
}

// rush has two payers begin the same order, and then pay at once.
func (p player) rush() {
	start := call(post, portal+"/links/"+p.word("w23gd4 seats")+"/payments",
		fmt.Sprintf(`{"values": {"transaction_amount": 5, "order_reference": "rush-%d"}}`, p.dice.Int()))
	var payers sync.WaitGroup
	for _, begun := range []answer{p.do(start), p.do(start)} {
		if begun.ok() {
			payers.Go(func() { p.do(act(begun.get("id").Str, "accept", "")) })
		}
	}
	payers.Wait()
}

func (p player) subscribe() {
	form := url.Values{"plan": {p.word("monthly monthly trial trial dear")}, "customer_name": {p.reference()}, "customer_email": {"m@example.com"}}
	p.sendDetails(signedLink("sub123", "merchants_subscription_id", p.reference()), form)
}

func (p player) sendDetails(link string, form url.Values) {
	page := strings.TrimPrefix(p.do(call(post, link, form.Encode())).header.Get("Location"), ".")
	if page == "" {
		return // used up, or paid already
	}
	found := p.must(call(post, portal+"/resolve", `{"url": "`+page+`"}`))
	p.add("linkpay", payment{id: found.get("payment").Str, provider: "linkpay", page: page})
	id := found.get("subscription").Str
	p.add(kindSubscription, payment{id: id, provider: "linkpay", page: "/checkout/linkpay/" + id})
}

func (p player) act() {
	kind := p.anyKind()
	target := p.pick(kind)
	for range 1 + p.dice.IntN(2) {
		action, params := p.word(map[string]string{
			"inbank":         "complete complete accept accept decline cancel expire identify approve terminate retry",
			"lacent":         "complete complete complete accept decline cancel expire retry",
			"linkpay":        "complete complete complete accept decline cancel expire settle settle void refund chargeback retry",
			kindSubscription: "accept accept complete charge charge charge charge cancel unsubscribe reactivate expire retry",
		}[kind]), ""
		if action == "charge" || action == "complete" && kind == "linkpay" {
			params = `{"outcome": "` + p.word("accept authorise decline decline") + `"}`
		}
		for _, a := range p.race(act(target.id, action, params)) {
			p.tell(target.id, a.get("state").Str)
		}
	}
}

// shopOn goes some way through the hosted pages, and may then press any button.
func (p player) shopOn() {
	kind := p.anyKind()
	target := p.pick(kind)
	forms := map[string][]string{
		"inbank":         {"step=offer", applicantForm, "step=decision", "step=signing"},
		"lacent":         {lacentLoginForm, lacentIncomeForm, "step=decision"},
		"linkpay":        {cardForm, "step=3ds&password=" + p.word("secret secret guess")},
		kindSubscription: nil,
	}[kind]
	if kind == "linkpay" && p.dice.IntN(3) == 0 {
		forms = []string{"step=bank&method_source=seb_ob_ee", "step=" + p.word("bank-confirm delay")}
	}
	forms = append(forms[:max(0, len(forms)-oneOf(p, 0, 0, 1, 2))], "step="+p.word("cancel return return accept decline leave retry"))
	for _, form := range forms {
		for _, a := range p.race(call(post, target.page, form)) {
			back, err := url.Parse(a.header.Get("Location"))
			if err != nil || back.Path != "/return" {
				continue
			}
			p.tell(target.id, back.Query().Get("decision"))
			if !lacentReturnVerifies(back.Query()) {
				p.t.Errorf("a return does not verify: %s", back)
			}
		}
	}
	p.do(call(get, target.page, ""))
}

func (p player) manageContract() {
	id := p.pick("inbank").id
	session := p.do(call(get, inbankV2+"/pos_sessions/"+id, ""))
	p.tell(id, session.get("status").Str)
	contract := "/contracts/" + session.get("credit_contract_uuid").Str
	if contract == "/contracts/" {
		return
	}
	if p.dice.IntN(4) > 0 {
		p.do(call(patch, inbankRental+contract+"/asset-identifiers", `{"assetIdentifiers": `+identifiers+`}`))
	}
	p.race(call(post, oneOf(p, inbankV2+contract+"/merchant_approval", inbankV3+contract+"/merchant-approval", inbankV2+contract+"/cancel"), ""))
}

func (p player) refund() {
	target := p.pick("lacent")
	if p.dice.IntN(2) == 0 {
		p.do(act(target.id, "accept", ""))
	}
	cents := oneOf(p, target.cents/3, target.cents/2, target.cents/2+1, target.cents, target.cents+1, 1)
	for _, a := range p.race(requestRefund(target.id, oneOf(p, target.id, target.id+"-a", target.id+"-b"), cents)) {
		if a.get("response").Str != "Accepted" {
			continue
		}
		p.mu.Lock()
		if p.refunds[target.id] == nil {
			p.refunds[target.id] = map[string]int64{}
		}
		p.refunds[target.id][a.get("refundRequestId").Str] = cents
		p.mu.Unlock()
	}
}

func (p player) readStatus() {
	id := p.pick("lacent").id
	p.tell(id, p.do(call(get, "/merchant-api/v1/status/"+id, "")).get("decision").Str)
	id = p.pick("linkpay").id
	p.tell(id, p.do(linkpayStatus(p.word("v3 v4"), id)).get("payment_state").Str)
}

func (p player) addRule() {
	kind := p.anyKind()
	target := p.pick(kind)
	subject := oneOf(p, `"payment": "`+target.id+`"`, `"payment": "`+target.id+`"`, `"provider": "`+target.provider+`"`)
	add := func(kind, members string) { p.do(call(post, control+"/"+kind, "{"+subject+", "+members+"}")) }
	switch p.dice.IntN(3) {
	case 0:
		jobs := map[string]string{"inbank": "activation", "lacent": "pending", "linkpay": "expiry billing pending capture"}
		held := p.word(jobs[target.provider] + " callbacks")
		add("holds", `"target": "`+held+`"`)
	case 1:
		what, outcome, _ := strings.Cut(p.word(map[string]string{
			"inbank": "decision=accept decision=decline decision=review",
			"lacent": "decision=pending-accept decision=pending-decline decision=pending-cancel refund=decline",
			"linkpay": "decision=authorise decision=decline-completed decision=fail-3ds decision=fraud " +
				"decision=cancel decision=incomplete decision=pending pending=decline",
			kindSubscription: "charge=decline charge=authorise",
		}[kind]), "=")
		add("presets", fmt.Sprintf(`"target": %q, "outcome": %q, "times": 2`, what, outcome))
	default:
		fault := oneOf(p, `"status": 500`, `"status": 503, "commit": true`, `"drop": true`, `"drop": true, "commit": true`,
			`"delay": "5ms"`, `"badSignature": true`, `"target": "callbacks", "drop": true`)
		if strings.HasPrefix(fault, `"drop"`) {
			p.dropsLeft.Add(1)
		}
		add("faults", fault+`, "times": 1`)
	}
}

func (p player) releaseHold() {
	if holds := p.must(call(get, control+"/holds", "")).get("holds.#.id").Array(); len(holds) > 0 {
		p.race(call(remove, control+"/holds/"+oneOf(p, holds...).Str, ""))
	}
}

// resend repeats only a callback that has been tried. An untried one would arrive out of order.
func (p player) resend() {
	path := control + "/payments/" + p.pick(p.anyKind()).id
	if tried := p.do(call(get, path, "")).get("callbacks.#(attempts>0)#.id").Array(); len(tried) > 0 {
		p.must(call(post, path+"/callbacks/"+oneOf(p, tried...).Raw+"/resend", `{"exact": `+p.word("true false")+`}`))
	}
}

// meddle moves the clock, or changes how LinkPay calls back.
func (p player) meddle() {
	if p.dice.IntN(4) > 0 {
		p.must(advance(p.word("2s 2s 2m 6m 16m 25h 8d 32d")))
		return
	}
	style := p.word("form-sha1 form-sha1 form-sha256 reference")
	p.must(call(patch, control+"/accounts/demo", `{"linkpay": {"callbackStyle": "`+style+`"}}`))
}
