package browsertest

import (
	"context"
	"encoding/json"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

// ClickTwice clicks an element, calls between, and clicks the same spot again. The
// page is told that 150 ms lay between the clicks, however slow the machine is.
// between returns the selector of what the second click should land on, which is
// then moved under the pointer.
func (b *Browser) ClickTwice(selector string, between func() (landsOn string)) {
	b.t.Helper()
	b.See(selector, "")
	var spot struct{ X, Y float64 }
	found := b.Eval(`(e => {
		e.scrollIntoView({block: "center"});
		const box = e.getBoundingClientRect();
		return JSON.stringify({X: box.x + box.width / 3, Y: box.y + box.height / 2});
	})(` + element(selector) + `)`)
	if err := json.Unmarshal([]byte(found), &spot); err != nil {
		b.t.Fatal(err)
	}

	// A page cannot date an event before its own start, so both lie ahead.
	first := time.Now().Add(patience)
	b.clickAt(spot.X, spot.Y, first)
	landsOn := between()
	b.See(landsOn, "")
	b.Eval(`((e, {X, Y}) => {
		const box = e.getBoundingClientRect();
		Object.assign(e.style, {position: "relative", zIndex: 99});
		e.style.translate = (X - box.x - box.width / 3) + "px " + (Y - box.y - box.height / 2) + "px";
	})(` + element(landsOn) + `, ` + found + `)`)
	b.clickAt(spot.X, spot.Y, first.Add(150*time.Millisecond))
}

func (b *Browser) clickAt(x, y float64, at time.Time) {
	b.t.Helper()
	for _, kind := range []input.DispatchMouseEventType{"mousePressed", "mouseReleased"} {
		event := input.DispatchMouseEventParams{
			Type: kind, X: x, Y: y, Button: "left", ClickCount: 1,
			Timestamp: input.TimeSinceEpoch(float64(at.UnixMilli()) / 1000),
		}
		b.Do("clicking", chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
			_, err := chromedp.Call(ctx, input.DispatchMouseEvent, event)
			return err
		}))
	}
}
