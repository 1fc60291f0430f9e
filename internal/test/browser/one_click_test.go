package browser

import "testing"

// watchSubmits counts, from now on, the forms that the page is asked to send.
func (v visit) watchSubmits() {
	v.Eval(`window.submits = 0, addEventListener("submit", () => window.submits++, true)`)
}

func (v visit) wantNoSubmit(what string) {
	v.t.Helper()
	equal(v.t, "forms sent by "+what, v.Eval("window.submits"), "0")
}

func TestOneClickIsOneAction(t *testing.T) {
	v := startVisit(t)
	d, m := dashboard{v}, merchant{v}

	id := d.create("twice", 1500)
	d.open("payments/" + id)
	v.ClickTwice("#holding button", func() string {
		v.See("#holding:not([aria-busy])", "Release")
		v.watchSubmits()
		return "#holding button"
	})
	v.wantNoSubmit("a second click on Hold")

	v.sandbox.Act(id, "complete", "approve")
	v.Eval(`window.confirm = question => (window.asked = question, false)`)
	d.press("[value=terminate]")
	equal(t, "the question", v.Eval("window.asked"), "Terminate? That cannot be undone.")
	equal(t, "the contract", v.sandbox.Payment(id).Details["contractState"], "activated")

	// The page lingers after a save, as it does while the next one is slow to come.
	m.open("/terms/_new/edit")
	v.Enter("title", "Rules", "text", "Pay.")
	v.Eval(`navigation.addEventListener("navigate", e => (window.left = true, e.preventDefault()))`)
	d.press("#save")
	v.Until("window.left")
	v.Until(`document.querySelector("form[aria-busy] #save")`)

	v.Open(v.home + "/lp/open01")
	v.FillExamples()
	v.ClickTwice("[data-step=next]", func() string {
		v.OnPage("card")
		v.watchSubmits()
		return "[data-step=next]"
	})
	v.wantNoSubmit("a second tap on Continue")
}
