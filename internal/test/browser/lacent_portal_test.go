package browser

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"paysandbox/internal/test/traffic"

	"github.com/tidwall/gjson"
)

func TestLacentBackOffice(t *testing.T) {
	b := startVisit(t)
	shop := traffic.NewShop(b.sandbox.URL, b.merchant.URL)
	call := func(method, path, body string) (answer gjson.Result, status int) {
		t.Helper()
		data, err := shop.CallLacent(t.Context(), method, path, rand.Text(), body)
		if refused, ok := errors.AsType[traffic.Refused](err); ok {
			return gjson.Result{}, refused.Status
		} else if err != nil {
			t.Fatal(err)
		}
		return gjson.ParseBytes(data), http.StatusOK
	}
	wantHealth := func(want int) {
		t.Helper()
		_, status := call(http.MethodGet, "/merchant-api/v1/health", "")
		equal(t, "health", status, want)
	}
	refund := func(id string, cents int) {
		t.Helper()
		call(http.MethodPut, "/merchant-api/v1/refunds/"+id, fmt.Sprintf(`{"originalPaymentRequestId": %q, "refundAmount": %d,
			"merchant": {"merchantId": "merchant-1", "merchantName": "Test Shop"}}`, id, cents))
	}
	asBike := strings.NewReplacer("24000", "125000", "A phone", "<i>City bike")

	b.Open(b.home + "/")
	b.Activate(`#side a[href="portals/lacent"]`)
	b.See(".empty", "No payment requests yet")

	b.Activate(`.tabs a[href$=service]`)
	b.Enter("notificationUrl", "shop/hook", "pendingTime", "2h")
	b.SendRefused("#save", "notificationUrl", "“Notification URL” must be an absolute http or https URL")
	b.Enter("notificationUrl", b.merchant.URL+"/other", "pendingTime", "soon")
	b.SendRefused("#save", "pendingTime", "soon")
	b.Enter("pendingTime", "2h")
	b.Send("#save", "saved")
	b.Send("#switch", "answers NOK")
	wantHealth(http.StatusServiceUnavailable)
	b.See(".tabs", "NOK")
	b.Shoot("lacent-service")
	b.Send("#switch", "answers OK")
	wantHealth(http.StatusOK)

	var accepted string
	for i, c := range []struct{ button, state string }{{"#decline", "Rejected"}, {"#cancel", "Cancelled"}, {"#accept", "Accepted"}} {
		b.Activate(`#side a[href="portals/lacent"]`)
		b.OnPage("requests")
		created, _ := call(http.MethodPost, traffic.LacentRequests, asBike.Replace(shop.LacentRequest(fmt.Sprint("order-", 2001+i))))
		accepted = created.Get("paymentRequestId").Str
		b.sandbox.Act(accepted, "complete")
		b.sandbox.Advance("1h")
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
		status, _ := call(http.MethodGet, "/merchant-api/v1/status/"+accepted, "")
		equal(t, "decision", status.Get("decision").Str, c.state)
		told := b.sandbox.Settle(accepted).Callbacks[1]
		equal(t, "notification", []string{told.State, told.URL}, []string{c.state, b.merchant.URL + "/other"})
	}

	refund(accepted, 250_00)
	b.See("#steer", "€1,000.00 of it can still be refunded")
	b.Shoot("lacent-refunded")
	b.Activate(`.tabs a[href$=refunds]`)
	b.See("#list", "€250.00")
	refund(accepted, 1000_01)
	b.See("#list tbody tr:first-child", "exceeds the open amount")
	b.Shoot("lacent-refunds")
}
