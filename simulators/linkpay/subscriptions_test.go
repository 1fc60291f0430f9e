package linkpay_test

import (
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/sandboxtest"
)

func member(id string) object {
	return object{"merchants_subscription_id": id, "customer_name": "Mari Näidis", "customer_email": "mari@example.com"}
}

// startSubscriptions is start for a merchant who hears only what goes to the subscription URL.
func startSubscriptions(t *testing.T) world {
	t.Parallel()
	return wire(t, sandboxtest.Start(t), "subscription")
}

// subscribe signs up, and checks the two callbacks that follow.
func (w world) subscribe(id string) (subscription string) {
	w.t.Helper()
	_, subscription = w.begin("sub123", member(id))
	w.Act(subscription, "complete")
	equal(w.t, "a sign-up", w.heard(subscription), []string{"settled", "activated"})
	return subscription
}

// goTo advances the clock to noon on a day.
func (w world) goTo(date string) {
	w.t.Helper()
	day, _ := time.Parse(time.DateOnly, date)
	now := w.Do(http.MethodGet, "/_sandbox/v1/clock", nil).Get("now").Time()
	w.Advance(day.Add(12 * time.Hour).Sub(now).String())
}

func (w world) chargeDates() (dates []string) {
	for _, message := range w.shop.Received() {
		if at := w.formOf(message).Get("transaction_time"); at != "" {
			dates = append(dates, at[:len(time.DateOnly)])
		}
	}
	return dates
}

func TestAYearIsBilledInOrderUntilThePlanEnds(t *testing.T) {
	w := startSubscriptions(t)
	w.set(`"plans": {"monthly": {"endDate": "2060-12-30"}}`)
	w.goTo("2060-01-31")
	id := w.subscribe("m-1")
	w.Advance("366d")
	equal(t, "the charges", w.chargeDates(), strings.Fields(
		"2060-02-29 2060-03-31 2060-04-30 2060-05-31 2060-06-30 2060-07-31 2060-08-31 2060-09-30 2060-10-31 2060-11-30"))
	ended := w.Payment(id)
	equal(t, "the end", []any{ended.State, ended.Details["charges"], len(ended.Callbacks)}, []any{"expired", 11.0, 12})
	contains(t, "the hint", w.Open("/lp/sub123").Want(http.StatusGone).Hint(), "plans that have ended")
}

func TestTheGuidesBreakoffExample(t *testing.T) {
	w := startSubscriptions(t)
	w.set(`"plans": {"monthly": {"calendarSync": true, "billingDay": 5, "breakoffDay": 20}}`)
	for _, c := range [][2]string{{"2060-01-20", "2060-02-05"}, {"2060-01-21", "2060-03-05"}} {
		w.goTo(c[0])
		contains(t, "the first automatic charge", w.Payment(w.subscribe(c[0])).Details["nextCharge"].(string), c[1])
	}
	w.goTo("2060-03-06")
	// Sorted, since one subscription's callbacks may overtake another's.
	equal(t, "the charges", slices.Sorted(slices.Values(w.chargeDates())),
		[]string{"2060-02-05", "2060-03-05", "2060-03-05"})
}

func TestFailedChargesRecoverOrCancel(t *testing.T) {
	w := startSubscriptions(t)
	w.goTo("2060-01-10")
	id := w.subscribe("m-1")
	w.Rule(model.Rule{Kind: model.RulePreset, Provider: "linkpay", Reference: "m-1", Target: "charge",
		Outcome: "decline", Times: 2})
	w.goTo("2060-02-20")
	equal(t, "a recovery", w.heard(id), []string{"failed", "unsettled", "failed", "settled", "activated"})
	w.Rule(model.Rule{Kind: model.RulePreset, Payment: id, Target: "charge", Outcome: "decline"})
	w.goTo("2060-06-01")
	equal(t, "the retries", w.chargeDates(), []string{"2060-03-10", "2060-03-11", "2060-03-12", "2060-03-13"})
	detail := w.Payment(id)
	equal(t, "the end", []string{detail.State, detail.Callbacks[len(detail.Callbacks)-1].State},
		[]string{"cancelled_by_failed_payment", "subscription_cancelled_due_to_failed_payment"})

	w.finish(w.Open("/lp/sub123").Next().Next("number", "4000000000009078", "expiry", "12/35", "cvc", "123"))
	id = w.get("/subscriptions").Get("subscriptions.0.id").String()
	w.Act(id, "charge")
	w.Do(http.MethodPost, "/_sandbox/v1/payments/"+id+"/actions/charge", `{"outcome": "accept"}`).Want(http.StatusOK)
	equal(t, "a card that fails at renewals", w.heard(id),
		[]string{"settled", "activated", "failed", "unsettled", "settled", "activated"})
}

func TestSubscriptionMessages(t *testing.T) {
	w := startSubscriptions(t)
	release := w.Rule(model.Rule{Kind: model.RuleHold, Provider: "linkpay", Reference: "m-1"})
	_, id := w.begin("sub123", member("m-1"))
	latest := w.Act(id, "accept", "charge", "cancel").Details["latestPayment"].(string)
	equal(t, "while held", w.heard(id), nil)
	release()
	w.Settle(id)
	messages := w.shop.Received()
	if len(messages) != 4 {
		t.Fatalf("%d messages, want a charge, the activation, a charge and the cancellation", len(messages))
	}
	for _, message := range messages {
		form := w.formOf(message)
		equal(t, "a message",
			[]string{message.URL, form.Get("subscription_token"),
				form.Get("merchants_subscription_id")}, []string{"/subscription", id, "m-1"})
	}
	equal(t, "the renewal", summary(w.formOf(messages[2])), "settled completed no3ds stan")
	equal(t, "its status",
		w.status(latest).Get("[initial_amount,linkpay_customer_data.merchants_subscription_id]").Raw, `[9.99,"m-1"]`)
	event := w.formOf(messages[3])
	equal(t, "an event's fields", slices.Sorted(maps.Keys(event)), strings.Fields(`api_username customer_email customer_name customer_token event_name
		hmac hmac_fields merchants_subscription_id nonce plan_token subscription_state subscription_token time timestamp`))
	equal(t, "the event", event.Get("event_name")+" "+event.Get("subscription_state"),
		"subscription_cancelled_by_merchant cancelled_by_merchant")
	w.Advance("90d")
	equal(t, "after the end", w.heard(id), nil)
}

func TestASignUpIsAlsoAnnouncedAtTheNotificationURL(t *testing.T) {
	w := start(t)
	signUp := func(reference, action string) []string {
		attempt, _ := w.begin("sub123", member(reference))
		w.Act(attempt, action)
		message := w.shop.Next()
		form := w.formOf(message)
		equal(t, "the callback", []string{message.URL, form.Get("payment_reference")}, []string{"/payment", attempt})
		return []string{form.Get("payment_state"), form.Get("amount")}
	}
	equal(t, "a paid sign-up", signUp("m-1", "accept"), []string{"settled", "9.99"})
	equal(t, "a declined one", signUp("m-2", "decline"), []string{"failed", "9.99"})
	w.set(`"plans": {"monthly": {"trialLength": 1, "trialUnit": "week"}}`)
	equal(t, "a trial's card check", signUp("m-3", "accept"), []string{"authorised", "0.00"})
	w.Advance("40d")
	equal(t, "callbacks about automatic charges", len(w.shop.Received()), 0)
}

func TestACancelledSubscriptionCanBeReactivated(t *testing.T) {
	w := startSubscriptions(t)
	w.set(`"plans": {"monthly": {"endDate": "2060-05-31"}}`)
	w.goTo("2060-01-10")
	id := w.subscribe("m-1")
	w.Act(id, "unsubscribe")
	w.goTo("2060-03-20")
	w.Act(id, "reactivate")
	equal(t, "the events", w.heard(id), []string{"cancelled_by_customer", "activated"})
	w.goTo("2060-05-20")
	equal(t, "the charges", w.chargeDates(), []string{"2060-04-10", "2060-05-10"})

	refusal := func() string {
		answer := w.Do(http.MethodPost, "/_sandbox/v1/payments/"+id+"/actions/reactivate", nil)
		return answer.Want(http.StatusConflict).Get("detail").Str
	}
	w.Settle(w.Act(id, "cancel").ID)
	w.shop.Received()
	w.subscribe("m-1")
	contains(t, "the refusal", refusal(), "now belongs to")
	w.goTo("2060-06-02")
	contains(t, "the refusal", refusal(), "plan has ended")
}

func TestSignUpPages(t *testing.T) {
	w := startSubscriptions(t)
	w.set(`"plans": {"trial": {"name": "Gold", "price": "20", "cycleUnit": "week", "cycleLength": 2, "trialLength": 10, "trialUnit": "day"}},
		"links": {"club": {"template": "subscription", "plans": ["monthly", "trial"], "language": "et", "paymentLimit": 1}}`)
	w.goTo("2060-01-01")
	details := w.Open(signed("linkpay_token=club&merchants_subscription_id=m-1"))
	contains(t, "the plans", details.Find("fieldset").Text(), "iga 2 nädala järel")
	equal(t, "errors", details.Next("plan", "other", "customer_name", "", "customer_email",
		"nobody").Find(".error").Length(), 3)

	w.Rule(model.Rule{Kind: model.RulePreset, Provider: "linkpay", Reference: "m-1", Outcome: "decline", Times: 1})
	newest := func() string { return w.get("/subscriptions").Get("subscriptions.0.id").String() }
	w.finish(details)
	equal(t, "a failed sign-up", w.heard(newest()), []string{"failed", "creation_failed"})
	w.finish(details.Next("plan", "trial"))
	id := newest()
	equal(t, "a trial", w.heard(id), []string{"activated"})

	w.set(`"plans": {"trial": null}, "links": {"club": {"plans": ["monthly"], "language": "en"}}`)
	w.goTo("2060-01-26")
	equal(t, "the charges", w.chargeDates(), []string{"2060-01-11", "2060-01-25"})
	equal(t, "the latest receipt", w.get("/outbox").Get("messages.0.subject").String(), "Makse õnnestus: Demo shop")

	cancelled := w.Open(w.Payment(id).Checkout).Press("[data-step=cancel]")
	contains(t, "the page", cancelled.Find(".notice").Text(), "on lõpetatud")
	equal(t, "cancelling", w.heard(id), []string{"cancelled_by_customer"})
	contains(t, "the limit counts sign-ups", w.Open("/lp/club").Want(http.StatusGone).Hint(), "limit of 1")

	w.subscribe("m-1")
	contains(t, "the hint",
		w.Open(signed("linkpay_token=sub123&merchants_subscription_id=m-1")).Want(http.StatusConflict).Hint(), "is active")
	_, unfinished := w.begin("sub123", member("m-2"))
	w.Advance("16m")
	equal(t, "a sign-up that is left", w.heard(unfinished), []string{"creation_failed"})
}

func TestAPlanThatEndsDuringTheSignUpIsNotCharged(t *testing.T) {
	w := startSubscriptions(t)
	w.set(`"attemptLifetime": "2d", "plans": {"brief": {"name": "B", "price": 5, "cycleUnit": "day", "endDate": "2060-01-01"}},
		"links": {"sub123": {"plans": ["brief", "monthly"]}}`)
	w.goTo("2060-01-01")
	_, id := w.begin("sub123", member("m-1"))
	w.goTo("2060-01-02")
	equal(t, "the sign-up", w.heard(w.Act(id, "accept").ID), []string{"failed", "creation_failed"})
	equal(t, "the plans on offer", w.Open("/lp/sub123").Find("[name=plan]").AttrOr("value", ""), "monthly")
}

func TestBillingOutlastsEviction(t *testing.T) {
	t.Parallel()
	w := wire(t, sandboxtest.StartWith(t, sandbox.Config{MaxPayments: 5}), "subscription")
	id := w.subscribe("m-1")
	w.Advance("366d")
	equal(t, "charges", len(w.heard(id)), 12)
	equal(t, "payments that are listed", w.get("/payments?subscription="+id).Get("payments.#").Int(), 4)
}

func TestBillingResumesAfterARestart(t *testing.T) {
	t.Parallel()
	config := sandbox.Config{Data: t.TempDir()}
	var id string
	t.Run("before", func(t *testing.T) {
		w := wire(t, sandboxtest.StartWith(t, config), "subscription")
		w.set(`"links": {"kept": {"template": "open"}}`)
		id = w.subscribe("m-1")
	})
	w := wire(t, sandboxtest.StartWith(t, config), "subscription")
	w.Open("/lp/kept").Want(http.StatusOK)
	w.Advance("32d")
	equal(t, "charges", w.heard(id), []string{"settled"})
	equal(t, "receipts", w.get("/outbox").Get("messages.#").Int(), 2)
}

// BenchmarkBillingAYear has no notification URL, and so measures the billing alone.
func BenchmarkBillingAYear(b *testing.B) {
	for _, subscriptions := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(subscriptions), func(b *testing.B) {
			w := world{Sandbox: sandboxtest.Start(b), t: b}
			for i := range subscriptions {
				_, id := w.begin("sub123", member(fmt.Sprint(i)))
				w.Act(id, "accept")
			}
			for b.Loop() {
				w.Advance("366d")
			}
			b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(b.N*subscriptions*12), "µs/charge")
		})
	}
}
