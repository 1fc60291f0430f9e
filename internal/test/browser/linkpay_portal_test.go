package browser

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"paysandbox/internal/test/sandboxtest"
)

const linkPayAPI = "/_sandbox/v1/linkpay"

type object = map[string]any

// merchant works LinkPay's portal by keyboard.
type merchant struct{ visit }

// Each part goes on from what the parts before it have made.
func TestLinkPayMerchantPortal(t *testing.T) {
	m := merchant{startVisit(t)}
	m.sandbox.Patch(fmt.Sprintf(`{"linkpay": {"notificationUrl": %q, "subscriptionUrl": %[1]q}}`, m.merchant.URL))
	m.Open(m.home + "/")
	m.Activate(`#side a[href="portals/linkpay"]`)
	m.See(".empty", "No payments yet")
	m.changeSettings()
	m.writeTermsAndPlan()
	m.makeLinks()
	m.buildAndPay()
	m.runSubscription()
	m.deleteObjects()
}

func (m merchant) open(path string) { m.Open(m.home + "/_sandbox/ui/demo/portals/linkpay" + path) }

func (m merchant) get(path string) sandboxtest.Response {
	m.t.Helper()
	return m.sandbox.Do(http.MethodGet, linkPayAPI+path, nil).Want(http.StatusOK)
}

// begin starts an attempt without its pages.
func (m merchant) begin(link string, values object) (payment, subscription string) {
	m.t.Helper()
	begun := m.sandbox.Do(http.MethodPost, linkPayAPI+"/links/"+link+"/payments", object{"values": values})
	begun.Want(http.StatusCreated)
	return begun.Get("id").String(), begun.Get("details.subscription").String()
}

func signedLink(query string) string {
	mac := hmac.New(sha256.New, []byte("abc1234abc1234"))
	mac.Write([]byte(query))
	return "/lp?" + query + "&hmac=" + hex.EncodeToString(mac.Sum(nil))
}

func (m merchant) tab(name string) {
	m.t.Helper()
	m.Activate(`.tabs a[href$="/` + name + `"]`)
	m.OnPage(name)
}

func (m merchant) changeSettings() {
	m.tab("settings")
	m.Enter("subscriptionUrl", "ftp://shop", "callbackStyle", "Unsigned")
	m.SendRefused("#save", "subscriptionUrl", "must be an absolute http or https URL")
	m.Shoot("linkpay-settings")
	m.Enter("subscriptionUrl", m.merchant.URL+"/members")
	m.Send("#save", "saved")
	saved := m.sandbox.Do(http.MethodGet, "/_sandbox/v1/accounts/demo", nil).Get("linkpay")
	equal(m.t, "settings", []string{saved.Get("subscriptionUrl").Str, saved.Get("callbackStyle").Str},
		[]string{m.merchant.URL + "/members", "reference"})
}

func (m merchant) writeTermsAndPlan() {
	m.tab("terms")
	m.Activate("#new")
	m.Enter("title", "House rules")
	m.SendRefused("#save", "text", "must be filled in")
	m.Enter("text", "Be <b>kind</b>.\rPay on time.", "token", "rules")
	m.Shoot("linkpay-terms-edit")
	m.Send("#save", "Saved")
	m.See("#object-rules", "Be <b>kind</b>.\nPay on time.")
	m.Shoot("linkpay-terms")

	m.tab("plans")
	m.Activate("#new")
	m.Enter("name", "Gold", "price", "1,990", "token", "gold", "breakoffDay", "20", "trialLength", "14")
	m.SendRefused("#save", "price", "is ambiguous")
	m.Enter("price", "19,90")
	m.SendRefused("#save", "breakoffDay", "needs “Calendar synchronised”")
	m.Shoot("linkpay-plan-edit")
	m.Toggle("calendarSync")
	m.Send("#save", "Saved")
	equal(m.t, "plan", m.get("/plans/gold").Get("[price,calendarSync,breakoffDay,trialLength,trialUnit]").Raw,
		`[19.9,true,20,14,"day"]`)
	m.Shoot("linkpay-plans")
}

func (m merchant) makeLinks() {
	m.tab("templates")
	m.Activate("#new")
	m.Enter("name", "Donation", "terms", "House", "token", "gift")
	m.Toggle("fields.customer_email.enabled", "fields.customer_email.urlChangeable")
	m.Send("#save", "Saved the template gift")
	m.Shoot("linkpay-templates")

	m.tab("links")
	m.Enter("template", "From Donation")
	m.Activate("#new")
	m.Enter("language", "Estonian", "paymentLimit", "1", "expiresAt", "tomorrow", "token", "w23gd4")
	m.SendRefused("#save", "expiresAt", "must be a date")
	m.See(".field:has(#token) .form-error", "is taken")
	m.Enter("token", "roof", "expiresAt", "31.12.2099", "fields.transaction_amount.value", "free")
	m.SendRefused("#save", "fields.transaction_amount.value", "not an amount")
	m.Shoot("linkpay-link-edit")
	m.Enter("fields.transaction_amount.value", "5.00")
	m.Send("#save", "Saved the link roof")
	equal(m.t, "link", m.get("/links/roof").Get("[name,template,terms,language,paymentLimit,expiresAt,fields.transaction_amount.value]").Raw,
		`["Donation","gift","rules","et",1,"2099-12-31","5.00"]`)
	equal(m.t, "link without values", m.Text("#url pre"), m.home+"/lp/roof")

	m.tab("links")
	m.Activate("#new")
	m.Enter("name", "Club", "token", "club")
	m.Toggle("plans")
	m.SendRefused("#save", "fields.transaction_amount.enabled", "takes its amount from the plan")
	m.Toggle("fields.transaction_amount.enabled", "fields.customer_name.enabled",
		"fields.customer_name.customerChangeable",
		"fields.customer_email.enabled", "fields.customer_email.customerChangeable")
	m.Send("#save", "Saved the link club")
	equal(m.t, "plans", m.get("/links/club").Get("plans").Raw, `["gold"]`)
}

func (m merchant) buildAndPay() {
	m.open("/links/w23gd4")
	m.Enter("transaction_amount", "1,500")
	m.See(".field:has(#transaction_amount) .form-error", "is ambiguous")
	m.Enter("transaction_amount", "42,50", "order_reference", "<i>a+b & c", "customer_email", "mari@example.com")
	link := signedLink("customer_email=mari%40example.com&linkpay_token=w23gd4&order_reference=%3Ci%3Ea%2Bb%20%26%20c&transaction_amount=42.50")
	m.See("#url", m.home+link)
	m.Until(`document.querySelector("#built img").naturalWidth > 0`)

	page := m.sandbox.Open(link)
	for page.Name() != "receipt" {
		page = page.Next()
		page.Want(http.StatusOK)
	}
	id := page.Find("[data-payment]").AttrOr("data-payment", "")
	m.See("#payment-"+id, "settled")
	m.Shoot("linkpay-link")
	m.Eval(`fetch(document.getElementById("csv").href).then(r => r.text()).then(text => window.csv = text)`)
	m.Until(`window.csv?.includes("` + id + `")`)
	m.Activate("#payment-" + id + " a")
	m.See("#attributes", "<i>a+b & c")
	m.Shoot("linkpay-payment")
	m.Activate("#receipt")
	m.OnPage("receipt")

	reserved, _ := m.begin("roof", object{"customer_email": "jaan@example.com"})
	m.sandbox.Do(http.MethodPost, "/_sandbox/v1/payments/"+reserved+"/actions/complete",
		object{"outcome": "authorise"}).Want(http.StatusOK)
	m.open("/payments/" + reserved)
	m.See("#link", "House rules")
	m.Send("#settle", "settled")
	equal(m.t, "state", m.sandbox.Payment(reserved).State, "settled")
	m.tab("links")
	m.See("#link-roof", "closed")
	m.sandbox.Do(http.MethodPatch, linkPayAPI+"/links/roof", object{"paymentLimit": 2}).Want(http.StatusOK)
	m.See("#link-roof", "1 of 2")
	m.Shoot("linkpay-links")

	m.tab("outbox")
	m.Activate("#letter-1 summary")
	m.See("#letter-1[open] pre", "<i>a+b & c")
	m.Shoot("linkpay-outbox")
}

func (m merchant) runSubscription() {
	m.tab("customers")
	_, id := m.begin("sub123",
		object{"customer_name": "Mari <b>Näidis", "customer_email": "mari@example.com",
			"merchants_subscription_id": "member-7"})
	m.sandbox.Act(id, "complete")
	_, other := m.begin("club", object{"customer_name": "Jaan Näidis", "customer_email": "jaan@example.com"})
	m.See("#list", "Jaan")
	m.See("#list", "Mari <b>Näidis")
	m.Shoot("linkpay-customers")
	m.Activate("#customer-" + m.sandbox.Payment(id).Details["customer"].(string) + " a")
	m.OnPage("subscriptions")
	equal(m.t, "another customer is listed", strings.Contains(m.Text("#list"), other), false)
	m.Activate("#subscription-" + id + " a")

	m.Send("#fail", "will fail")
	m.Send("#fail", "no longer")
	m.Send("#charge", "attempted")
	equal(m.t, "state", m.sandbox.Payment(id).State, "active")
	m.Send("#fail", "will fail")
	m.Shoot("linkpay-subscription")
	m.Send("#charge", "attempted")
	equal(m.t, "state", m.sandbox.Payment(id).State, "unsettled")
	m.sandbox.Advance("1d")
	m.See("#steer .badge", "active")
	m.Send("#cancel", "cancelled")
	equal(m.t, "state", m.sandbox.Payment(id).State, "cancelled_by_merchant")
	m.Send("#reactivate", "active again")
	equal(m.t, "state", m.sandbox.Payment(id).State, "active")
	m.open("/subscriptions")
	m.Shoot("linkpay-subscriptions")
	m.open("")
	m.Shoot("linkpay-payments")
	m.Enter("state", "failed")
	m.Until(`document.querySelectorAll("tbody tr").length === 1`)
}

func (m merchant) deleteObjects() {
	m.open("/terms/rules/edit")
	m.Activate("#delete")
	m.See(".form-error", "used by the link Donation and the template Donation")
	for _, path := range []string{"/links/roof", "/templates/gift", "/terms/rules"} {
		m.open(path + "/edit")
		m.Send("#delete", "Deleted")
		m.sandbox.Do(http.MethodGet, linkPayAPI+path, nil).Want(http.StatusNotFound)
	}
}
