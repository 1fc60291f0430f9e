package lacent_test

import (
	"fmt"
	"net/http"
	"testing"

	"paysandbox/internal/test/browsertest"
)

const backOffice = "/_sandbox/ui/demo/portals/lacent"

func TestBackOffice(t *testing.T) {
	s := newShop(t)
	home, b := browsertest.BehindPrefix(t, s.URL), browsertest.Start(t)
	b.Open(home + "/")
	b.Activate(`#side a[href="portals/lacent"]`)
	b.See(".empty", "No payment requests yet")

	b.Activate(`.tabs a[href$=service]`)
	b.Enter("notificationUrl", "shop/hook", "pendingTime", "2h")
	b.SendRefused("#save", "notificationUrl", "“Notification URL” must be an absolute http or https URL")
	b.Enter("notificationUrl", s.merchant.URL+"/other", "pendingTime", "soon")
	b.SendRefused("#save", "pendingTime", "soon")
	b.Enter("pendingTime", "2h")
	b.Send("#save", "saved")
	b.Send("#switch", "answers NOK")
	s.send(get, health, nil).Want(http.StatusServiceUnavailable)
	b.See(".tabs", "NOK")
	b.Shoot("lacent-service")
	b.Send("#switch", "answers OK")
	s.send(get, health, nil).Want(http.StatusOK)

	var accepted string
	for i, c := range []struct{ button, state string }{{"#decline", "Rejected"}, {"#cancel", "Cancelled"}, {"#accept", "Accepted"}} {
		b.Activate(`#side a[href="portals/lacent"]`)
		b.OnPage("requests")
		accepted = s.create("requestedPaymentAmount", 1250_00, "merchantRequestReference", fmt.Sprint("order-", 2001+i), "lines.0.description", "<i>City bike")
		s.Act(accepted, "complete")
		s.Advance("1h")
		b.See("#request-"+accepted, "Yours to decide")
		if i == 0 {
			b.Shoot("lacent-list")
		}
		b.Activate("#request-" + accepted + " a")
		b.See("#lines", "<i>City bike")
		if i == 0 {
			b.Shoot("lacent-pending")
		}
		b.Send(c.button, c.state)
		same(t, s.status(accepted).Get("decision").Str, c.state)
		told := s.Settle(accepted).Callbacks[1]
		same(t, []string{told.State, told.URL}, []string{c.state, s.merchant.URL + "/other"})
	}

	s.refund(accepted, accepted, 250_00)
	b.See("#steer", "€1,000.00 of it can still be refunded")
	b.Shoot("lacent-refunded")
	b.Activate(`.tabs a[href$=refunds]`)
	b.See("#list", "€250.00")
	s.refund(accepted, accepted, 1000_01)
	b.See("#list tbody tr:first-child", "exceeds the open amount")
	b.Shoot("lacent-refunds")
}

func TestRefundsArePaged(t *testing.T) {
	s := newShop(t)
	id := s.paid(100_00)
	for cents := range 51 {
		s.refund(id, id, cents+1)
	}
	first := s.Open(backOffice + "/refunds")
	same(t, first.Find("tbody tr").Length(), 50)
	last := s.Open("/_sandbox/ui/demo/" + first.Find("#older").AttrOr("href", ""))
	same(t, []any{last.Find("tbody td:nth-child(3)").Text(), last.Find("#older").Length()}, []any{"€0.01", 0})
}
