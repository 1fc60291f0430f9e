package inbank_test

import (
	"strings"
	"testing"

	"paysandbox/internal/test/browsertest"
)

func TestPartnerPortal(t *testing.T) {
	s := newShop(t)
	home, b := browsertest.BehindPrefix(t, s.URL), browsertest.Start(t)
	order := func(reference string, patches ...string) string {
		return s.create(append(patches, `{"purchase": {"purchase_reference": "`+reference+`"}}`)...)
	}
	open := func(id string) { b.Open(home + "/_sandbox/ui/demo/portals/inbank/sessions/" + id) }

	b.Open(home + "/")
	b.Activate(`#side a[href="portals/inbank"]`)
	b.See(".empty", "No applications yet")
	b.Shoot("inbank-empty")
	waiting, unwanted, rented := order("<img src=x>"), order("order-1002", credit("hire_purchase_approval")), order("order-1003")
	s.Act(unwanted, "complete")
	s.Act(rented, "complete")
	b.See("#session-"+rented, "Enter identifiers")
	b.See("#session-"+waiting, "<img src=x>")
	b.Shoot("inbank-list")
	b.Enter("q", "order-1003")
	b.Until(`document.querySelectorAll("tbody tr").length === 1`)

	b.Activate("tbody a")
	b.OnPage("session")
	same(t, b.Eval(`!!document.querySelector("#approve")`), "false")
	b.Enter("imei", "350000000000006")
	b.SendRefused("#save", "serialNumber", "must be filled in")
	b.Shoot("inbank-identify")
	b.Enter("serialNumber", strings.Repeat("9", 101))
	b.SendRefused("#save", "serialNumber", "at most 100 characters")
	b.Enter("serialNumber", "<b>S1")
	b.Send("#save", "saved")
	b.See("#assets", "350000000000006Serial number<b>S1")
	b.Send("#approve", "approved")
	s.wantStates(rented, "completed", "activated", "granted", "completed")
	b.Shoot("inbank-active")
	b.Send("#terminate", "terminated")
	s.wantStates(rented, "completed", "terminated", "granted", "completed")

	open(unwanted)
	b.Send("#cancel", "cancelled")
	s.wantStates(unwanted, "cancelled", "cancelled", "granted", "cancelled")

	open(waiting)
	b.See("#steer", "nothing for you to do")
	same(t, b.Eval(`document.querySelectorAll("#steer button").length`), "0")
	s.Act(waiting, "complete")
	b.Send("#invent", "saved")
	same(t, s.Payment(waiting).Details["identified"], true)
}
