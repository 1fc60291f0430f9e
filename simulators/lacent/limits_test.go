package lacent

import (
	"strings"
	"testing"

	"paysandbox/internal/sim/engine"
	"paysandbox/internal/sim/ids"
)

func TestAPaymentsRefundsAreCapped(t *testing.T) {
	p := &payment{Data: paymentData{Refunds: make([]refund, maxRefunds)}}
	p.State = stateAccepted
	r := makeRefund(&engine.Tx{IDs: ids.New(1, "test")}, p, refund{})
	if r.Response != stateRejected || !strings.Contains(r.Reason, "the limit") || len(p.Data.Refunds) != maxRefunds {
		t.Errorf("got %+v, and %d refunds are booked", r, len(p.Data.Refunds))
	}
}
