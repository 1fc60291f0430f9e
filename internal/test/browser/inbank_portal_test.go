package browser

import (
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"testing"

	jsonpatch "github.com/evanphx/json-patch/v5"
	"github.com/tidwall/gjson"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/traffic"
)

// createInbank starts a Smart Rent session of €1,500, as changed by a merge patch.
func (v visit) createInbank(reference, patch string) (id string) {
	v.t.Helper()
	body := strings.ReplaceAll(traffic.InbankSession, "http://127.0.0.1:9", v.merchant.URL)
	body = strings.Replace(body, `"ORDER-000123"`, strconv.Quote(reference), 1)
	patched, err := jsonpatch.MergePatch([]byte(body), []byte(patch))
	if err != nil {
		v.t.Fatal(err)
	}
	created := v.sandbox.Do(http.MethodPost, traffic.InbankSessions, patched, "Authorization", traffic.InbankAuthorization)
	return created.Want(http.StatusCreated).Get("uuid").String()
}

// credit is the patch that makes a session a hire purchase, which the shop must approve.
func credit(euros int) string {
	return fmt.Sprintf(`{"product_code": "hire_purchase_approval", "total_amount": %d, "rental_application_data": null}`, euros)
}

func formOf(message model.Message) url.Values {
	form, _ := url.ParseQuery(string(message.Body)) // a broken form fails the test that reads it
	return form
}

// wantStates checks a session, its contract, and the callbacks delivered so far.
func (v visit) wantStates(id, session, contract string, callbacks ...string) {
	v.t.Helper()
	detail := v.sandbox.Settle(id)
	var announced []string
	for _, event := range detail.Timeline {
		if event.Kind == model.EventCallback {
			announced = append(announced, gjson.Get(formOf(event.Exchange.Request).Get("message"), "status").Str)
		}
	}
	equal(v.t, "states", []any{detail.State, detail.Details["contractState"], announced}, []any{session, contract, callbacks})
}

func TestInbankPartnerPortal(t *testing.T) {
	b := startVisit(t)
	open := func(id string) { b.Open(b.home + "/_sandbox/ui/demo/portals/inbank/sessions/" + id) }

	b.Open(b.home + "/")
	b.Activate(`#side a[href="portals/inbank"]`)
	b.See(".empty", "No applications yet")
	b.Shoot("inbank-empty")
	waiting := b.createInbank("<img src=x>", "{}")
	unwanted := b.createInbank("order-1002", credit(300))
	rented := b.createInbank("order-1003", "{}")
	b.sandbox.Act(unwanted, "complete")
	b.sandbox.Act(rented, "complete")
	b.See("#session-"+rented, "Enter identifiers")
	b.See("#session-"+waiting, "<img src=x>")
	b.Shoot("inbank-list")
	b.Enter("q", "order-1003")
	b.Until(`document.querySelectorAll("tbody tr").length === 1`)

	b.Activate("tbody a")
	b.OnPage("session")
	equal(t, "can be approved", b.Eval(`!!document.querySelector("#approve")`), "false")
	b.Enter("imei", "350000000000006")
	b.SendRefused("#save", "serialNumber", "must be filled in")
	b.Shoot("inbank-identify")
	b.Enter("serialNumber", strings.Repeat("9", 101))
	b.SendRefused("#save", "serialNumber", "at most 100 characters")
	b.Enter("serialNumber", "<b>S1")
	b.Send("#save", "saved")
	b.See("#assets", "350000000000006Serial number<b>S1")
	b.Enter("imei", "350000000000014")
	b.Send("#approve", "approved")
	b.See("#assets", "350000000000014")
	found := b.sandbox.Open("/_sandbox/ui/demo/portals/inbank?q=350000000000014").Find("tbody tr")
	equal(t, "found by its IMEI", found.AttrOr("id", ""), "session-"+rented)
	b.wantStates(rented, "completed", "activated", "granted", "completed")
	b.Shoot("inbank-active")
	b.Send("#terminate", "terminated")
	b.wantStates(rented, "completed", "terminated", "granted", "completed")

	open(unwanted)
	b.Send("#cancel", "cancelled")
	b.wantStates(unwanted, "cancelled", "cancelled", "granted", "cancelled")

	open(waiting)
	b.See("#steer", "nothing for you to do")
	equal(t, "buttons", b.Eval(`document.querySelectorAll("#steer button").length`), "0")
	b.sandbox.Act(waiting, "complete")
	b.Send("#invent", "saved")
	equal(t, "identified", b.sandbox.Payment(waiting).Details["identified"], true)
}
