package browser

import (
	"net/http"
	"testing"

	"paysandbox/internal/test/traffic"
)

func TestEveryPayPagesAndPortal(t *testing.T) {
	m := merchant{startVisit(t)}
	m.sandbox.Patch(`{"linkpay": {"pendingTime": "1h"}}`)
	shop := traffic.NewShop(m.sandbox.URL, m.merchant.URL+"/back")
	create := func(processingAccount, reference string) string {
		t.Helper()
		id, err := shop.CreateOneOff(t.Context(), processingAccount, reference)
		if err != nil {
			t.Fatal(err)
		}
		return id
	}
	wantState := func(id, state string) {
		t.Helper()
		equal(t, "state", m.sandbox.Payment(id).State, state)
	}

	byBank := create("EUR3D1", "order-1")
	page := m.home + m.sandbox.Payment(byBank).Checkout
	m.Open(page)
	m.OnPage("card")
	m.Shoot("everypay-card")
	m.Click("[data-method=seb_ob_ee]")
	m.OnPage("bank")
	m.Shoot("everypay-bank")
	m.Click("[data-step=next]")
	m.OnPage("bank-confirm")
	m.Shoot("everypay-bank-confirm")
	m.Click("[data-step=delay]")
	back := m.merchant.Next()
	equal(t, "the return", back.Method+" "+back.URL,
		http.MethodGet+" /back?payment_reference="+byBank+"&order_reference=order-1")
	m.Until(`location.pathname === "/back"`)
	m.Open(page)
	m.See("[data-state=sent_for_processing]", "not answered yet")
	m.Shoot("everypay-pending")

	byCard := create("EUR3D2", "order-2")
	m.sandbox.Act(byCard, "accept")
	m.open("/payments/" + byCard)
	m.Shoot("everypay-reserved")
	m.Send("#settle", "settled")
	m.Enter("amount", "24.01")
	m.SendRefused("#refund", "amount", "more than the 24.00")
	m.Enter("amount", "4.50")
	m.Send("#refund", "refund is made")
	m.See("#standing", "19.50")
	m.Shoot("everypay-refunded")
	m.Send("#chargeback", "charged back")
	wantState(byCard, "chargebacked")
	m.Activate("#timeline")
	m.See("#details", "4.50")
	m.Shoot("everypay-dashboard")

	voided := create("EUR3D2", "order-3")
	m.sandbox.Act(voided, "accept")
	m.open("/payments/" + voided)
	m.Send("#void", "voided")
	wantState(voided, "voided")
	m.open("")
	m.See("#payment-"+byBank, "API: oneoff")
	m.Shoot("everypay-payments")
}
