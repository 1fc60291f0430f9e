// Package browsertest drives a real Chromium for the project's own tests.
//
// CHROMIUM names the browser if it is not on the PATH. If SCREENSHOTS names a
// folder, Shoot saves pictures there.
package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

const patience = 60 * time.Second

// Browser is one tab. Its methods fail the test on any error, and so does an
// error on the page's console.
type Browser struct {
	Tab context.Context
	t   testing.TB
}

// Start opens a tab until the test ends. Tests that call it belong in
// internal/test/browser, where they share one Chromium.
func Start(t testing.TB) *Browser {
	t.Helper()
	tab, closeTab := newTab(t)
	messages, read := chromedp.Console(tab), make(chan struct{})
	go func() {
		defer close(read)
		for message, err := range messages {
			if err != nil {
				return
			}
			if message.IsException() || message.Type == chromedp.ConsoleError {
				t.Errorf("on the browser's console: %v", message)
			}
		}
	}()
	t.Cleanup(func() {
		closeTab()
		<-read
	})
	// Tests run side by side, and each of their tabs must act as if it had the focus.
	focused := emulation.SetFocusEmulationEnabledParams{Enabled: true}
	if _, err := chromedp.Call(tab, emulation.SetFocusEmulationEnabled, focused); err != nil {
		t.Fatal(err)
	}
	b := &Browser{Tab: tab, t: t}
	b.Do("sizing the window", chromedp.EmulateViewport(1280, 800))
	return b
}

// Do runs steps.
func (b *Browser) Do(what string, steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	run(b, what, chromedp.Steps(steps...))
}

func run[T any](b *Browser, what string, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.Tab, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		b.t.Fatalf("%s: %v", what, err)
	}
	return result
}

// Open loads a page.
func (b *Browser) Open(url string) {
	b.t.Helper()
	b.Do("opening "+url, chromedp.Navigate(url))
}

// Until waits for a JavaScript expression to be true, across page loads.
func (b *Browser) Until(expression string) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.Tab, patience)
	defer cancel()
	for ctx.Err() == nil {
		// An error means that the page is being replaced, so look again.
		if holds, _ := chromedp.Run(ctx, chromedp.Evaluate[bool](`document.readyState === "complete" && !!(`+expression+`)`)); holds {
			return
		}
		time.Sleep(20 * time.Millisecond)
	}
	b.t.Fatalf("never true: %s\nthe page is %s", expression, b.Eval(`location.href + "\n" + document.body.innerText`))
}

// Eval returns a JavaScript expression's value as text.
func (b *Browser) Eval(expression string) string {
	b.t.Helper()
	return run(b, "evaluating "+expression, chromedp.Evaluate[string]("String("+expression+")"))
}

func quoted(text string) string {
	literal, _ := json.Marshal(text) // a string always encodes
	return string(literal)
}

func element(selector string) string { return "document.querySelector(" + quoted(selector) + ")" }

// See waits for an element that holds the text, which may be empty.
func (b *Browser) See(selector, text string) {
	b.t.Helper()
	b.Until(fmt.Sprintf("[...document.querySelectorAll(%s)].some(e => e.textContent.includes(%s))", quoted(selector), quoted(text)))
}

// OnPage waits for a hosted page, by its data-page.
func (b *Browser) OnPage(name string) {
	b.t.Helper()
	b.See("main[data-page="+quoted(name)+"]", "")
}

// Text waits for an element, and returns its text.
func (b *Browser) Text(selector string) string {
	b.t.Helper()
	b.See(selector, "")
	return b.Eval(element(selector) + ".textContent.trim()")
}

// Click waits for an element, and clicks it with the mouse.
func (b *Browser) Click(selector string) {
	b.t.Helper()
	b.See(selector, "")
	b.Do("clicking "+selector, chromedp.Click(chromedp.CSS(selector)))
}

// Type replaces what an input holds, by the keyboard.
func (b *Browser) Type(selector, text string) {
	b.t.Helper()
	b.See(selector, "")
	b.Eval(element(selector) + `.value = ""`)
	b.Do("typing into "+selector, chromedp.SendKeys(chromedp.CSS(selector), text))
}

// FillExamples gives the empty inputs of a hosted page their example values.
func (b *Browser) FillExamples() {
	b.t.Helper()
	b.Eval(`document.querySelectorAll("input[data-example]").forEach(i => i.value ||= i.dataset.example)`)
}

// Shoot checks that the page fits a phone. If SCREENSHOTS is set, it also saves
// the page at phone and desktop width, light and dark.
func (b *Browser) Shoot(name string) {
	b.t.Helper()
	folder := os.Getenv("SCREENSHOTS")
	for _, size := range []struct {
		name  string
		width int64
	}{{"phone", 375}, {"desktop", 1280}} {
		b.Do("sizing the window", chromedp.EmulateViewport(size.width, 800))
		if b.Eval("document.documentElement.scrollWidth > innerWidth") == "true" {
			b.t.Errorf("%s scrolls sideways at %s width", name, size.name)
		}
		if folder == "" {
			continue
		}
		b.Eval("scrollTo(0, 0)") // otherwise fixed elements appear halfway down the picture
		for _, scheme := range []string{"dark", "light"} {
			media := emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}}
			if _, err := chromedp.Call(b.Tab, emulation.SetEmulatedMedia, media); err != nil {
				b.t.Fatal(err)
			}
			picture := run(b, "taking a screenshot", chromedp.FullScreenshot(100))
			if err := os.WriteFile(filepath.Join(folder, name+"-"+size.name+"-"+scheme+".png"), picture, 0o644); err != nil {
				b.t.Fatal(err)
			}
		}
	}
}
