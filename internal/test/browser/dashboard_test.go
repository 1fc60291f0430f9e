package browser

import (
	"bytes"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"paysandbox/internal/api/model"
	"paysandbox/internal/test/traffic"
)

// dashboard is a visit to the dashboard, with payments made through Inbank.
type dashboard struct{ visit }

// Each part goes on from the payments that the parts before it have left.
func TestDashboard(t *testing.T) {
	v := dashboard{startVisit(t)}
	v.firstPaymentAppears()
	v.updatesDisturbNothing()
	v.callbackButtons()
	v.ruleForms()
	v.byKeyboard()
	v.rejectedAndReset()
}

func (v dashboard) open(path string) { v.Open(v.home + "/_sandbox/ui/demo/" + path) }

func (v dashboard) create(reference string, euros int) (id string) {
	v.t.Helper()
	return v.createInbank(reference, credit(euros))
}

// press uses the keyboard, because a live update can move a button from under the mouse.
func (v dashboard) press(button string) {
	v.t.Helper()
	v.Until(fmt.Sprintf(`(e => e && (e.focus(), e === document.activeElement))(document.querySelector(%q))`, button))
	v.Press(kb.Enter)
}

// submit presses a form's button, and waits for what the page then says.
func (v dashboard) submit(button, flash string) {
	v.t.Helper()
	v.Eval(`window.confirm = () => true, document.getElementById("flash").textContent = ""`)
	v.press(button)
	v.See("#flash", flash)
}

func (v dashboard) firstPaymentAppears() {
	v.Open(v.home + "/")
	v.See("#connect-inbank", v.home+"/partner/v2")
	v.Shoot("dashboard-empty")
	v.submit("#connect-inbank .first .copy", "Copied")
	v.create("order-1001", 1500)
	v.See("tbody", "order-1001")

	v.sandbox.Act(v.create("order-1002", 1049), "complete")
	v.sandbox.Act(v.create("order-1003", 249), "complete", "approve")
	v.See("tbody", "completed")
	for range 3 {
		v.merchant.Next()
	}
	v.Shoot("dashboard-payments")
	v.Choose("[name=state]", "declined")
	v.Until(`document.querySelectorAll("tbody tr").length === 1`)
	v.See("tbody", "order-1002")
}

func (v dashboard) updatesDisturbNothing() {
	v.open("payments")
	v.Type("[name=q]", "late")
	v.See(".empty", "No payment matches")
	id := v.create("late", 1500)
	v.See("tbody", "late")
	v.Until(`document.activeElement.value === "late"`)

	v.TabTo("tbody a")
	for i := range 60 {
		v.create(fmt.Sprint("later-", i), 100)
	}
	v.See("tbody", "later-59")
	v.Press(kb.Enter) // the row has kept the focus, although it is off the page now
	v.Click(".roomy a")
	v.See("#event-1[open] .curl", "curl")
	v.press("#forge summary")
	v.Type("[name=fields]", `{"half`)
	v.sandbox.Act(id, "complete")
	v.merchant.Next()
	v.See("#callback-1", "delivered")
	v.See("#machine-session .current", "granted")
	v.Until(`document.activeElement.value === '{"half' && document.querySelector("#event-1").open`)
	v.press("#forge button")
	v.See("#forge [role=alert]", "JSON object")
	v.Until(`document.querySelector("[name=fields]").value === '{"half'`)
}

func (v dashboard) callbackButtons() {
	id := v.create("order-1004", 1500)
	v.open("payments/" + id)
	v.submit("#holding button", "hold on callbacks")
	v.submit("[value=complete]", "granted")
	v.See("#callback-1", "held")
	v.submit("#holding button", "Released")
	genuine := v.merchant.Next()

	v.submit("#callback-1 [value=exact]", "200")
	if again := v.merchant.Next(); !bytes.Equal(again.Body, genuine.Body) {
		v.t.Errorf("the duplicate of %s is %s", genuine.Body, again.Body)
	}
	v.submit("#callback-1 [value=fresh]", "200")
	v.merchant.Next()

	v.press("#forge summary")
	v.Choose("#forge [name=state]", "completed")
	v.Choose("#forge [name=signature]", "missing")
	v.submit("#forge button", "200")
	if forged := string(v.merchant.Next().Body); !strings.Contains(forged, "completed") || strings.Contains(forged, "hmac=") {
		v.t.Errorf("the forgery is %s", forged)
	}

	v.submit("#holding button", "hold on callbacks")
	v.submit("[value=approve]", "Approve")
	v.submit("#discard button", "discarded")
	v.See("#callback-2", "abandoned")
	v.press(".roomy a:has(.injected .arrow)")
	v.See("#timeline [open] .signed", "granted")
	v.Shoot("dashboard-payment")
	v.submit("[value=terminate]", "Terminate")
	v.See("#machine-contract .current", "terminated")
	v.press("#checkout")
	v.OnPage("result")
}

func (v dashboard) ruleForms() {
	id := v.create("order-1005", 1500)
	v.open("payments/" + id)
	v.press("#fault summary")
	v.Choose("#fault [name=aim]", "inbank status")
	v.Choose("#fault [name=effect]", "503")
	v.submit("#fault button", "answer 503")
	for _, status := range []int{http.StatusServiceUnavailable, http.StatusOK} {
		v.sandbox.Do(http.MethodGet, traffic.InbankSessions+"/"+id, nil, "Authorization", traffic.InbankAuthorization).Want(status)
	}
	v.press("#preset summary")
	v.Choose("#preset [name=aim]", "inbank decision decline")
	v.submit("#preset button", "decline")
	v.submit("[value=complete]", "declined")

	waiting := v.create("order-1006", 1500)
	v.Click("nav [href=controls]")
	v.Type("#hold [name=reference]", "order-2000")
	v.submit("#hold button", "hold on callbacks")
	v.Type("#advance input", "soon")
	v.Click("#advance button")
	v.See("#advance [role=alert]", "not a duration")
	v.Type("#advance input", "2d")
	v.submit("#advance button", "2d")
	v.submit("[value='30d']", "30d")
	v.See("nav [href=controls]", "+32d")
	if state := v.sandbox.Payment(waiting).State; state != "expired" {
		v.t.Errorf("after 32 days the session is %s", state)
	}
	v.Shoot("dashboard-controls")
	v.See("#rules", "order-2000")
	v.submit("#rules .item:last-of-type button", "Released")
	v.Until(`!document.querySelector("#rules").textContent.includes("order-2000")`)
}

func (v dashboard) byKeyboard() {
	id := v.create("by-keys", 1500)
	v.open("payments")
	v.Press("/")
	v.Until(`document.activeElement.name === "q"`)
	v.Type("[name=q]", "by-keys")
	v.Until(`document.querySelectorAll("tbody tr").length === 1`)
	for _, target := range []string{"tbody a", "[value=accept]"} {
		v.TabTo(target)
		v.Press(kb.Enter)
	}
	v.See("#state", "granted")
	v.Until(`document.activeElement.id === "summary"`) // its button has gone
	v.sandbox.Settle(id)
	v.TabTo(".roomy a")
	v.Press(kb.Enter)
	v.Until(`document.activeElement.matches("#event-1[open] summary")`)
	for _, target := range []string{"#callback-1 [value=exact]", "#clock summary", "#clock [value='1h']"} {
		v.TabTo(target)
		v.Press(kb.Enter)
	}
	v.See("#timeline", "sent again")
	v.See("#flash", "1h")
}

func (v dashboard) rejectedAndReset() {
	v.open("requests")
	v.sandbox.Do(http.MethodPost, traffic.InbankSessions, `{"currency": "EUR"}`, "Authorization", traffic.InbankAuthorization)
	v.sandbox.Do(http.MethodGet, "/partner/v2/ping", nil)
	v.See("#requests", "Bearer KEY")
	v.See("nav [href=requests] .count", "3")
	v.press("#requests summary")
	v.Shoot("dashboard-rejected")

	if _, err := v.sandbox.Client.CreateAccount(v.t.Context(), model.Account{Name: "nightly"}); err != nil {
		v.t.Fatal(err)
	}
	v.open("controls")
	v.Click("#accounts summary")
	v.Click("#account-nightly")
	v.See("#reset", "Reset nightly")

	v.open("controls")
	v.Eval(`window.confirm = () => true`)
	v.Click("#reset button")
	v.OnPage("welcome")
	v.See("#flash", "was reset")
	equal(v.t, "the badge after the reset", v.Eval(`document.querySelector("nav .count")`), "null")
	if clock, err := v.sandbox.Client.Clock(v.t.Context(), "demo"); err != nil || clock.Offset != 0 {
		v.t.Errorf("after the reset the clock is %+v (%v)", clock, err)
	}
}
