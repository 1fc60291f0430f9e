package shop_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/tidwall/gjson"

	"paysandbox/internal/demo/shop"
)

const (
	oneoffPath   = "/api/v4/payments/oneoff"
	refundPath   = "/api/v4/payments/refund"
	statusPath   = "/api/v4/payments/p"
	everyPayHook = "/everypay/callback?payment_reference=p&order_reference=A&event_name="
)

// everyPayOrder is an order A of 20.00, whose payment p is at a fake EveryPay.
type everyPayOrder struct {
	testShop
	provider *fakeProvider
	id       string
}

func startEveryPayOrder(t *testing.T, bugs ...string) everyPayOrder {
	t.Helper()
	provider := startFakeProvider(t)
	provider.answer(oneoffPath, `{"payment_reference":"p","payment_link":"http://sandbox.test/lp/a/b"}`)
	merchant := startShop(t, shop.Config{SandboxURL: provider.url, Bugs: bugs})
	id, _ := merchant.create(`{"provider":"everypay","amount":2000,"reference":"A"}`)
	o := everyPayOrder{merchant, provider, id}
	o.becomes("initial", "20.0")
	return o
}

func paymentJSON(state, standing string) string {
	return fmt.Sprintf(`{"order_reference":"A","payment_state":%q,"initial_amount":20.0,"standing_amount":%s}`, state, standing)
}

func (o everyPayOrder) becomes(state, standing string) {
	o.provider.answer(statusPath, paymentJSON(state, standing))
}

func (o everyPayOrder) announce(event string) { o.do(http.MethodGet, everyPayHook+event, "") }

func (o everyPayOrder) comeBack() {
	o.do(http.MethodGet, "/everypay/return/"+o.id+"?payment_reference=p&order_reference=A", "")
}

func (o everyPayOrder) pay() {
	o.becomes("settled", "20.0")
	o.announce("status_updated")
}

func (o everyPayOrder) refundFive() (status int) {
	status, _ = o.do(http.MethodPost, "/orders/"+o.id+"/refund", `{"amount":500}`)
	return status
}

// refundsWithoutAnswering makes each refund of 5.00, and then drops the connection.
func (o everyPayOrder) refundsWithoutAnswering() {
	o.provider.handle(refundPath, func(http.ResponseWriter, *http.Request) {
		o.becomes("refunded", fmt.Sprint(20-5*len(o.provider.received(refundPath))))
		panic(http.ErrAbortHandler)
	})
}

func failWith500(w http.ResponseWriter, _ *http.Request) {
	w.WriteHeader(http.StatusInternalServerError)
}

// Each history is played twice: to the correct shop, and to one with the bug.
func TestEveryPayHistories(t *testing.T) {
	t.Parallel()
	pending, failed := orderState{Status: "pending"}, orderState{Status: "failed"}
	paid := func(parcels int, refunded int64) orderState {
		return orderState{Status: "paid", Fulfilments: parcels, Refunded: refunded}
	}
	for _, c := range []struct {
		bug             string
		history         func(everyPayOrder)
		correct, broken orderState
	}{
		{"believes-callback", func(o everyPayOrder) { o.announce("status_updated") }, pending, paid(1, 0)},
		{"believes-return", everyPayOrder.comeBack, pending, paid(1, 0)},
		{"trusts-request-reference", func(o everyPayOrder) {
			o.provider.answer(oneoffPath, `{"payment_reference":"q","payment_link":"http://sandbox.test/lp/a/c"}`)
			o.create(`{"provider":"everypay","amount":100,"reference":"B"}`)
			o.provider.answer("/api/v4/payments/q",
				`{"order_reference":"B","payment_state":"settled","initial_amount":1,"standing_amount":1}`)
			o.do(http.MethodGet, "/everypay/callback?payment_reference=q&order_reference=A", "")
		}, pending, paid(1, 0)},
		{"fails-unfinished-return", func(o everyPayOrder) {
			o.becomes("sent_for_processing", "20.0")
			o.comeBack()
			o.pay()
		}, paid(1, 0), failed},
		{"pays-unfinished-return", func(o everyPayOrder) {
			o.becomes("sent_for_processing", "20.0")
			o.comeBack()
			o.becomes("failed", "20.0")
			o.announce("status_updated")
		}, failed, paid(1, 0)},
		{"status-error-fails-order", func(o everyPayOrder) {
			o.provider.handle(statusPath, failWith500)
			if status, _ := o.do(http.MethodGet, everyPayHook+"status_updated", ""); status != http.StatusOK {
				o.pay() // the retry
			}
		}, paid(1, 0), failed},
		{"later-event-reships", func(o everyPayOrder) {
			o.pay()
			o.becomes("chargebacked", "0")
			o.announce("chargebacked")
			o.want(http.StatusConflict, http.MethodPost, "/orders/"+o.id+"/refund", `{"amount":500}`)
		}, paid(1, 0), paid(2, 0)},
		{"ships-after-refund", func(o everyPayOrder) {
			o.pay()
			o.becomes("refunded", "0")
			o.announce("refunded")
			o.announce("status_updated")
		}, paid(1, 2000), paid(2, 2000)},
		{"books-refund-twice", func(o everyPayOrder) {
			o.pay()
			o.provider.answer(refundPath, paymentJSON("refunded", `"15.00"`))
			o.refundFive()
			o.becomes("refunded", "15.0")
			o.announce("refunded")
		}, paid(1, 500), paid(1, 1000)},
		{"blind-refund-retry", func(o everyPayOrder) {
			o.pay()
			o.refundsWithoutAnswering()
			o.refundFive()
		}, paid(1, 500), paid(1, 1000)},
		{"books-failed-refund", func(o everyPayOrder) {
			o.pay()
			o.provider.handle(refundPath, failWith500)
			o.refundFive()
		}, paid(1, 0), paid(1, 500)},
	} {
		t.Run(c.bug, func(t *testing.T) {
			t.Parallel()
			correct := startEveryPayOrder(t)
			c.history(correct)
			correct.await(correct.id, c.correct)
			broken := startEveryPayOrder(t, c.bug)
			c.history(broken)
			broken.await(broken.id, c.broken)
		})
	}
}

func TestEveryPayStatesOfAnOrderThatMissedItsCallback(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		state, standing string
		want            orderState
	}{
		{"authorised", "20.0", orderState{Status: "pending"}},
		{"settled", "12.0", orderState{Status: "pending"}}, // captured in part
		{"voided", "0", orderState{Status: "failed"}},
		{"abandoned", "20.0", orderState{Status: "failed"}},
		{"chargebacked", "0", orderState{Status: "failed"}},
		{"refunded", "0", orderState{Status: "failed", Refunded: 2000}},
		{"refunded", "15.0", orderState{Status: "paid", Fulfilments: 1, Refunded: 500}},
	} {
		o := startEveryPayOrder(t)
		o.becomes(c.state, c.standing)
		o.want(http.StatusOK, http.MethodPost, "/orders/"+o.id+"/reconcile", "")
		o.await(o.id, c.want)
	}
}

func TestARefundInDoubtIsNotSentAgainOnceItShows(t *testing.T) {
	t.Parallel()
	o := startEveryPayOrder(t)
	o.pay()
	o.provider.handle(refundPath, failWith500)
	first := o.refundFive()
	o.becomes("refunded", "15.0")
	second := o.refundFive()
	if sent := len(o.provider.received(refundPath)); first != http.StatusBadGateway || second != http.StatusConflict || sent != 1 {
		t.Errorf("staff got %d and %d, and %d refunds were sent", first, second, sent)
	}
	o.await(o.id, orderState{Status: "paid", Fulfilments: 1, Refunded: 500})
}

func TestACaptureSurvivesALostAnswerAndIsSentOnce(t *testing.T) {
	t.Parallel()
	const capturePath = "/api/v4/payments/capture"
	o := startEveryPayOrder(t)
	o.becomes("authorised", "20.0")
	o.provider.handle(capturePath, func(http.ResponseWriter, *http.Request) {
		o.becomes("settled", "20.0")
		panic(http.ErrAbortHandler)
	})
	o.want(http.StatusOK, http.MethodPost, "/orders/"+o.id+"/capture", "")
	o.want(http.StatusOK, http.MethodPost, "/orders/"+o.id+"/capture", "")
	o.want(http.StatusConflict, http.MethodPost, "/orders/"+o.id+"/void", "")
	o.await(o.id, orderState{Status: "paid", Fulfilments: 1})
	if sent := o.provider.received(capturePath); len(sent) != 1 {
		t.Errorf("the shop sent %q", sent)
	}
}

func TestALaterEventAheadOfTheStatusIsNotAcknowledged(t *testing.T) {
	t.Parallel()
	o := startEveryPayOrder(t)
	o.pay()
	o.want(http.StatusServiceUnavailable, http.MethodGet, everyPayHook+"refunded", "")
	o.becomes("refunded", "15.0")
	o.want(http.StatusOK, http.MethodGet, everyPayHook+"refunded", "")
}

func TestEveryPayNonces(t *testing.T) {
	t.Parallel()
	for _, bugs := range [][]string{nil, {"reuses-nonce"}} {
		o := startEveryPayOrder(t, bugs...)
		o.create(`{"provider":"everypay","amount":2000}`)
		sent := o.provider.received(oneoffPath)
		reused := gjson.Get(sent[0], "nonce").String() == gjson.Get(sent[1], "nonce").String()
		if reused != (bugs != nil) {
			t.Errorf("with bugs %q the shop sent %q", bugs, sent)
		}
	}
}
