package browser

import (
	"net/http"
	"testing"
)

func TestNoEditIsLost(t *testing.T) {
	m := merchant{startVisit(t)}
	m.open("/plans/monthly/edit")
	m.sandbox.Do(http.MethodPatch, linkPayAPI+"/plans/monthly", object{"price": 49, "billingDay": 5}).Want(http.StatusOK)
	m.Enter("price", "20")
	m.SendRefused("#save", "price", "changed elsewhere while this page was open, to “49.00”")
	m.Shoot("linkpay-plan-clash")
	m.Send("#save", "Saved")
	equal(t, "plan", m.get("/plans/monthly").Get("[price,billingDay]").Raw, `[20,5]`)

	// This page follows the other's edits, except in the field that is being typed in.
	m.open("/settings")
	m.Enter("shopName", "Mine")
	m.sandbox.Patch(`{"linkpay": {"shopName": "Theirs", "notificationUrl": "https://shop.example/theirs"}}`)
	m.Until(`document.getElementById("notificationUrl").value.endsWith("theirs")`)
	m.SendRefused("#save", "shopName", "“Theirs”")
	m.Send("#save", "saved")
	saved := m.sandbox.Do(http.MethodGet, "/_sandbox/v1/accounts/demo", nil).Get("linkpay.[shopName,notificationUrl]")
	equal(t, "settings", saved.Raw, `["Mine","https://shop.example/theirs"]`)
}
