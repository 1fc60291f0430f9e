package lacent_test

import (
	"fmt"
	"net/http"
	"testing"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/sandboxtest"
)

func (s *shop) paid(cents int) (id string) {
	s.t.Helper()
	return s.call(post, offline, s.tillRequest("requestedPaymentAmount", cents)).Want(http.StatusOK).Get("paymentRequestId").Str
}

func (s *shop) refund(key, id string, cents int) sandboxtest.Response {
	s.t.Helper()
	return s.call(put, refunds+key, s.refundRequest(id, cents))
}

func (s *shop) wantRefunds(id string, refunded, open float64, requests int) {
	s.t.Helper()
	d := s.Payment(id).Details
	same(s.t, []any{d["refundedAmount"], d["openAmount"], len(d["refunds"].([]any))}, []any{refunded, open, requests})
}

func TestRefundsStopAtTheOpenAmount(t *testing.T) {
	s := newShop(t)
	id := s.paid(100_00)
	for _, c := range []struct {
		cents int
		want  string
	}{
		{100_01, "Rejected"}, {30_00, "Accepted"}, {30_00, "Accepted"}, {0, "Accepted"},
		{40_01, "Rejected"}, {40_00, "Accepted"}, {1, "Rejected"}, {0, "Accepted"},
	} {
		resp := s.refund(id, id, c.cents).Want(http.StatusOK)
		same(t, []any{c.cents, resp.Get("response").Str, resp.Get("additionalData").Exists()},
			[]any{c.cents, c.want, c.want == "Rejected"})
	}
	s.wantRefunds(id, 100_00, 0, 8)
	s.wantDecision(id, "Accepted")
}

func TestOnlyAnAcceptedPaymentIsRefunded(t *testing.T) {
	s := newShop(t)
	for state, actions := range map[string][]string{
		"InProgress": nil, "Pending": {"complete"}, "Rejected": {"decline"}, "Cancelled": {"cancel"},
	} {
		id := s.create("requestedPaymentAmount", 1250_00)
		s.Act(id, actions...)
		resp := s.refund(id, id, 0).Want(http.StatusOK)
		contains(t, resp.Get("[response,additionalData]").Raw, `["Rejected"`, "is "+state)
		s.wantRefunds(id, 0, 0, 1)
	}
}

func TestARefundKeyMakesARepeatSafe(t *testing.T) {
	s := newShop(t)
	id := s.paid(100_00)
	s.Rule(model.Rule{Kind: model.RuleFault, Payment: id, Target: "refund",
		Fault: model.Fault{Status: http.StatusBadGateway, Commit: true}, Times: 1})
	s.refund("key-1", id, 10_00).Want(http.StatusBadGateway)
	first := s.Payment(id).Details["refunds"].([]any)[0].(object)
	same(t, s.refund("key-1", id, 10_00).Get("[refundRequestId,response]").Raw, fmt.Sprintf(`[%q,"Accepted"]`, first["id"]))

	s.Rule(model.Rule{Kind: model.RulePreset, Payment: id, Target: "refund", Outcome: "decline", Times: 1})
	for _, c := range [][2]string{{"key-2", "Rejected"}, {"key-2", "Rejected"}, {"key-3", "Accepted"}} {
		same(t, s.refund(c[0], id, 10_00).Get("response").Str, c[1])
	}
	s.wantRefunds(id, 20_00, 80_00, 3)
}

func TestAnOrderIDServesAsTheRefundID(t *testing.T) {
	s := newShop(t)
	for _, order := range []string{"order-1", "2030%2F001"} {
		id := s.paid(100_00)
		same(t, s.refund(order, id, 19_99).Want(http.StatusOK).Hint(), "")
		s.wantAssumed(s.refund(order, id, 80_01), "was used for another refund")
		// Each of the two can still be repeated safely.
		for _, cents := range []int{19_99, 80_01} {
			same(t, s.refund(order, id, cents).Get("response").Str, "Accepted")
		}
		s.wantRefunds(id, 100_00, 0, 2)
	}
}

func TestSimultaneousRefundsNeverPassThePayment(t *testing.T) {
	s := newShop(t)
	response := func(resp sandboxtest.Response) string { return resp.Get("response").Str }
	id := s.paid(100_00)
	ownKeys := func(i int) string { return fmt.Sprint(refunds, "key-", i) }
	same(t, s.atOnce(24, put, ownKeys, s.refundRequest(id, 30_00), response), map[string]int{"Accepted": 3, "Rejected": 21})
	s.wantRefunds(id, 90_00, 10_00, 24)

	id = s.paid(100_00)
	oneKey := func(int) string { return refunds + "key" }
	same(t, s.atOnce(24, put, oneKey, s.refundRequest(id, 30_00), response), map[string]int{"Accepted": 24})
	s.wantRefunds(id, 30_00, 70_00, 1)
}
