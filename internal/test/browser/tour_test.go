package browser

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/api/client"
	"paysandbox/internal/api/model"
	"paysandbox/internal/demo/tour"
	"paysandbox/internal/sandbox"
	"paysandbox/internal/test/browsertest"
	"paysandbox/internal/test/need"
	"paysandbox/internal/test/sandboxtest"
)

const (
	inFrame = `document.querySelector("#frame").contentDocument`
	idle    = `document.querySelector("#controls[data-busy=false]")`
	ended   = `document.querySelector("#tour[data-ended]")`
)

// presenter is a browser on the demo.
type presenter struct {
	*browsertest.Browser
	t       *testing.T
	sandbox *sandboxtest.Sandbox
}

// present opens the demo in the hardest set-up: with a token, and through a proxy
// that has another port and a path prefix.
func present(t *testing.T) presenter {
	need.FullRun(t)
	t.Parallel()
	server := sandboxtest.StartWith(t, sandbox.Config{Token: "presenter", Extend: tour.Mount})
	home := sandboxtest.BehindPrefix(t, server.URL)
	p := presenter{browsertest.Start(t), t, server}
	p.Open(tour.Link(home + "/?token=presenter"))
	p.Until(idle + ` && ` + inFrame + `.querySelector("#buy-phone")`)
	return p
}

// begin picks a story, and pauses it.
func (p presenter) begin(button string) {
	p.t.Helper()
	before := p.Eval("location.pathname")
	p.Click(button)
	p.Until(fmt.Sprintf("location.pathname !== %q && %s", before, idle))
	p.Press(kb.ArrowLeft)
}

// scene is what the audience sees: the caption, the count, and the text of the frame or of its picture.
func (p presenter) scene() []string {
	p.t.Helper()
	p.Until(idle)
	visible := `[...document.querySelectorAll("#shop iframe")].find(e => e.checkVisibility()).contentDocument`
	return []string{p.Text("#caption"), p.Text("#parcels"), p.Eval(visible + `.querySelector("main").innerText`)}
}

// agree checks that the frame is not ahead of the caption and the count.
func (p presenter) agree() {
	p.t.Helper()
	scene := p.scene()
	caption, count, frame := scene[0], scene[1], scene[2]
	_, shipped, onOrder := strings.Cut(frame, "Parcels shipped: ")
	if onOrder && !strings.HasPrefix(shipped, count+"\n") ||
		strings.Contains(caption, "not active yet") && strings.Contains(frame, "contract is active") ||
		strings.Contains(caption, "not been told") && onOrder && !strings.Contains(frame, "pending") && !strings.Contains(frame, "under review") {
		p.t.Errorf("the caption, the count and the frame disagree: %q", scene)
	}
}

// stepToTheEnd uses only the keyboard.
func (p presenter) stepToTheEnd() {
	p.t.Helper()
	for range 45 {
		p.agree()
		if p.Eval("!!"+ended) == "true" {
			return
		}
		p.Press(kb.ArrowRight)
	}
	p.t.Fatalf("the story does not end: %s", p.Eval("document.body.innerText"))
}

// expect checks that the diagram, the shop's own page and the sandbox all show this ending.
func (p presenter) expect(ending, diagram, status, parcels, state string) {
	p.t.Helper()
	p.Until(idle + " && " + ended)
	p.See("#caption", ending)
	p.Until(fmt.Sprintf(`%s.querySelector("#fulfilments")?.textContent === %q
		&& %[1]s.querySelector("#status").textContent === %[3]q`, inFrame, parcels, status))
	account := p.Eval(`location.pathname.split("/").at(-2)`)
	list, err := p.sandbox.Client.Payments(p.t.Context(), client.PaymentQuery{Account: account, Limit: 1})
	if err != nil || len(list.Payments) == 0 {
		p.t.Fatalf("the payments of %s: %v, %v", account, list, err)
	}
	got := []string{
		p.Eval(`[...document.querySelectorAll("#drawing > .fitted > .roomy title")].map(e => e.textContent).join(" | ")`),
		p.Text("#parcels"), list.Payments[0].State,
	}
	if !strings.HasSuffix(got[0], diagram) || !cmp.Equal(got[1:], []string{parcels, state}) {
		p.t.Errorf("diagram, parcels and state are %q,\nwant … %q, %q, %q", got, diagram, parcels, state)
	}
}

// clickInFrame uses the real mouse.
func (p presenter) clickInFrame(page, selector string) {
	p.t.Helper()
	p.Until(fmt.Sprintf(`%s.readyState === "complete" && %[1]s.querySelector("main").dataset.page === %q`, inFrame, page))
	// A click that soon after the last, and in the same place, would count as half of a double click.
	p.Until(`performance.timeOrigin + performance.now() - (JSON.parse(sessionStorage.getItem("press"))?.at ?? 0) > 600`)
	var x, y float64
	at := p.Eval(fmt.Sprintf(`(e => {
		e.scrollIntoView({block: "nearest"})
		const [outer, inner] = [document.querySelector("#frame"), e].map(e => e.getBoundingClientRect())
		return (outer.x + inner.x + 9) + " " + (outer.y + inner.y + 9)
	})(%s.querySelector(%q))`, inFrame, selector))
	if _, err := fmt.Sscan(at, &x, &y); err != nil {
		p.t.Fatal(err)
	}
	p.Do("clicking "+selector, chromedp.MouseClickXY(x, y))
}

func TestEveryStory(t *testing.T) {
	p := present(t)
	p.Shoot("demo-lobby")
	p.TabTo("#pace")
	p.Press(kb.End) // the fastest
	const lacentPaid = "Confirms | Paid | Back to the shop | Callback: paid | Parcel 1 | Returns"
	for _, story := range []struct{ id, ending, diagram, status, parcels, state string }{
		{"subscription", "12 months, 12 charges and 12 parcels, for €119.88", ": paid | Parcel 12", "paid", "12", "settled"},
		{"approved", "One payment and one parcel", "Callback: signed | How does it stand? | The device's number | Approve the contract | Contract active | Callback: contract active | How does it stand? | Parcel 1 | Back to the shop | Returns | How does it stand?", "paid", "1", "completed"},
		{"declined", "the payment did not go through. Nothing was paid, and nothing left the warehouse", "Enters a card | Confirms with the bank | Declined | Callback: declined", "declined", "0", "failed"},
		{"pending", "One payment and one parcel", "Callback: not decided yet | Returns | Paid | Callback: paid | Parcel 1", "paid", "1", "Accepted"},
		{"refunded", "€149.00 is paid back", lacentPaid + " | Refund", "refunded", "1", "Accepted"},
		{"race", "whichever of them comes first", "Back to the shop | Returns | Parcel 1 | Callback: paid | Seen before: no parcel", "paid", "1", "Accepted"},
		{"twice", "however often", lacentPaid + " | The same callback again | Seen before: no parcel", "paid", "1", "Accepted"},
	} {
		p.begin("#story-" + story.id)
		p.stepToTheEnd()
		p.expect(story.ending, story.diagram, story.status, story.parcels, story.state)
		p.Shoot("demo-" + story.id)
	}

	// The switch goes on from where the story ended.
	p.TabTo("#broken")
	p.Press(" ")
	p.See("#parcels", "2")
	p.stepToTheEnd()
	p.expect("given away €149.00", "Seen before: no parcel | The same callback again | Parcel 2, unpaid", "paid", "2", "Accepted")
	p.Shoot("demo-broken")
	p.Press(kb.ArrowLeft + kb.ArrowLeft)
	p.See("#parcels", "1")
	p.Click("#play")
	p.Until(idle + " && " + ended)
	p.Click("#back")

	// It stays on for a restart, in which the presenter does the shopping.
	p.begin("#restart")
	p.Eval(inFrame + `.querySelector("[name=firstName]").value = "<img src=x>"`)
	p.clickInFrame("shop-checkout", "#pay-lacent")
	for _, page := range []string{"login", "income", "decision"} {
		p.clickInFrame(page, "[data-step=next]")
	}
	p.See("#parcels", "1")
	p.Until(inFrame + `.querySelector("h1")?.textContent.includes("<img src=x>")`)
	p.stepToTheEnd()
	p.expect("2 parcels for one payment", lacentPaid+" | The same callback again | Parcel 2, unpaid", "paid", "2", "Accepted")

	// One key starts a story, and it plays to its end.
	p.Eval(`document.querySelector(".brand").focus()`) // out of the frame
	p.TabTo("#story-cancelled")
	p.Press(kb.Enter)
	p.See("#tour[data-story=cancelled]", "")
	p.expect("A parcel and no payment", "Logs in | Cancels | Callback: cancelled | Parcel 1, unpaid", "paid", "1", "Cancelled")
	p.Shoot("demo-cancelled-broken")

	// Here the switch begins the story again.
	p.begin("#broken")
	p.stepToTheEnd()
	p.expect("nothing left the warehouse", "Logs in | Cancels | Callback: cancelled", "cancelled", "0", "Cancelled")
	p.Shoot("demo-cancelled")

	// A suite that runs beside the demo uses the default account.
	clock, err := p.sandbox.Client.Clock(t.Context(), model.DefaultAccount)
	list, _ := p.sandbox.Client.Payments(t.Context(), client.PaymentQuery{Account: model.DefaultAccount})
	if err != nil || clock.Offset != 0 || len(list.Payments) > 0 {
		t.Errorf("the default account has the clock %+v (%v), and the payments %+v", clock, err, list)
	}
}

func TestBackAndReloadShowEachStepAsItWas(t *testing.T) {
	p := present(t)
	equal(t, "the switch shows without a story", p.Eval(`getComputedStyle(document.querySelector("#broken")).visibility`), "hidden")
	p.TabTo("#pace")
	p.Press(kb.End)
	p.begin("#story-race")
	p.begin("#broken")
	reload := func() {
		p.Eval(`document.querySelector("#controls").remove()`)
		p.Do("reloading", chromedp.Reload())
	}
	scenes := [][]string{p.scene()}
	for p.Eval("!!"+ended) != "true" && len(scenes) < 20 {
		p.Press(kb.ArrowRight)
		scene := p.scene()
		scenes = append(scenes, scene)
		if strings.Contains(scene[0], "knows nothing yet") {
			reload()
			equal(t, "the present after a reload", p.scene(), scene)
			p.Shoot("demo-on-the-way")
		}
	}
	p.expect("asked to pay again", "Returns | “Not paid” | Callback: paid | Parcel 1", "paid", "1", "Accepted")
	for step := len(scenes) - 2; step >= 0; step-- {
		p.Press(kb.ArrowLeft)
		equal(t, fmt.Sprint("step ", step), p.scene(), scenes[step])
		if strings.Contains(scenes[step][2], "did not go through") || step == 2 {
			reload()
			equal(t, "the past after a reload", p.scene(), scenes[step])
			p.Shoot(fmt.Sprint("demo-back-", step))
		}
	}

	// A restart takes the story's account away, as this does.
	p.begin("#story-approved")
	p.Until(idle)
	account := p.Eval(`location.pathname.split("/").at(-2)`)
	p.sandbox.Do(http.MethodDelete, "/_sandbox/v1/accounts/"+account, nil, "Authorization", "Bearer presenter").Want(http.StatusNoContent)
	p.See("#tour[data-story=browse] #caption", "That story is over")
}
