package browsertest

import (
	"context"
	"fmt"
	"slices"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// Press sends keys, such as kb.Enter, to whatever has the focus.
func (b *Browser) Press(keys string) {
	b.t.Helper()
	for _, key := range keys {
		events := kb.Encode(key)
		// As from a keyboard, the text comes with the key. Sent apart, it would reach
		// whatever the key has moved the focus to.
		if len(events) == 3 {
			events[0].Text, events[0].UnmodifiedText = events[1].Text, events[1].UnmodifiedText
			events = slices.Delete(events, 1, 2)
		}
		for _, event := range events {
			b.Do("pressing a key", chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
				_, err := chromedp.Call(ctx, input.DispatchKeyEvent, *event)
				return err
			}))
		}
	}
}

// TabTo presses Tab until an element has the focus, and fails if it never does.
func (b *Browser) TabTo(selector string) {
	b.t.Helper()
	b.See(selector, "")
	// An element before the focus is reached with Shift+Tab, which saves many presses on a long form.
	whereIs := fmt.Sprintf(`(e => e.matches(%s) ? "here" : [...document.querySelectorAll(%[1]s)].every(
		wanted => e.compareDocumentPosition(wanted) === Node.DOCUMENT_POSITION_PRECEDING) && "before")(document.activeElement)`, quoted(selector))
	for range 300 {
		switch b.Eval(whereIs) {
		case "here":
			return
		case "before":
			b.Do("pressing Shift+Tab", chromedp.KeyEvent("\t", chromedp.KeyModifiers(chromedp.ModifierShift)))
		default:
			b.Press("\t")
		}
	}
	b.t.Fatalf("the Tab key does not reach %s", selector)
}

// Choose picks an option of a select, by its value.
func (b *Browser) Choose(selector, value string) {
	b.t.Helper()
	b.Until(fmt.Sprintf("(s => s && (s.value = %s, s.value === %[1]s) && s.dispatchEvent(new Event('input', {bubbles: true})))(%s)", quoted(value), element(selector)))
}
